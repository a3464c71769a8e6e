#include "effects/effect.h"
#include "effects/text/font.h"

namespace dotlight::effects::builtin::clock {
namespace {

constexpr std::array kParameters{
    param::Color("hours", "#ffb43c", "The colour of the hours"),
    param::Color("minutes", "#3cc8ff", "The colour of the minutes"),
    param::Flag("twelve_hours", false, "Count the hours from 1 to 12"),
};

/// Two digits: tens and ones, a gap apart. Where there is no room for one, the tens are dimmer.
double Number(unsigned value, int x, int y, int gap) {
  if (SmallDigitInk(value % 10, x - 3 - gap, y)) return 1;
  if (!SmallDigitInk(value / 10, x, y)) return 0;
  return gap == 0 ? 0.55 : 1;
}

/// With no room for digits, the hours are a bar along the canvas, and the minutes a dot.
void RenderDial(Frame& frame, Rgb hours, Rgb minutes) {
  frame.Shade([&](Point point) {
    const auto pixels_before = [&](double period) {
      return (Fraction(frame.time_of_day / period) - point.along) * frame.length();
    };
    return Mix(hours * (0.06 + 0.6 * Ease(-0.5, 0.5, pixels_before(43'200))), minutes,
               Gaussian(pixels_before(3600), 0.8));
  });
}

void Render(Frame& frame) {
  const Rgb hours = frame["hours"].color;
  const Rgb minutes = frame["minutes"].color;
  const int gap = frame.width >= 7 ? 1 : 0;
  const bool stacked = frame.width < 17 || frame.height > frame.width;
  const double width = stacked ? 6 + gap : 17;
  const double height = stacked ? 11 : 5;
  const double scale = std::floor(std::min(frame.width / width, frame.height / height));
  if (scale == 0) {
    RenderDial(frame, hours, minutes);
    return;
  }

  const auto minute = static_cast<unsigned>(frame.time_of_day / 60);
  const unsigned hour =
      frame["twelve_hours"].number != 0 ? (minute / 60 + 11) % 12 + 1 : minute / 60 % 24;
  const double blink = 0.2 + 0.7 * Wave(frame.time_of_day / 2 + 0.5);
  frame.Shade([&](Point point) {
    const auto x = static_cast<int>(
        std::floor((point.column - std::floor((frame.width - width * scale) / 2)) / scale));
    const auto y = static_cast<int>(
        std::floor((point.row - std::floor((frame.height - height * scale) / 2)) / scale));
    if (!stacked && x == 8 && (y == 1 || y == 3)) return kWhite * blink;
    return hours * Number(hour, x, y, gap) +
           minutes * Number(minute % 60, stacked ? x : x - 10, stacked ? y - 6 : y, gap);
  });
}

}  // namespace

extern const Effect kEffect{"clock", "The time of day", kParameters,
                            Render,  kAnyWayUp,         Motion::kAlways};

}  // namespace dotlight::effects::builtin::clock
