#include "effects/effect.h"
#include "effects/text/font.h"

namespace dotlight::effects::builtin::clock {
namespace {

constexpr std::array kParameters{
    param::Color("hours", "#ffb43c", "The colour of the hours"),
    param::Color("minutes", "#3cc8ff", "The colour of the minutes"),
    param::Flag("twelve_hours", false, "Count the hours from 1 to 12"),
};

/// Returns the brightness at (x, y) of a two-digit number whose digits are `gap` pixels apart. With
/// no gap, the tens digit is dimmer so that the two can be told apart.
double TwoDigitInk(unsigned value, int x, int y, int gap) {
  if (SmallDigitInk(value % 10, x - 3 - gap, y)) return 1;
  if (!SmallDigitInk(value / 10, x, y)) return 0;
  return gap == 0 ? 0.55 : 1;
}

/// Draws the time where digits do not fit: the hours as a bar, and the minutes as a point of light.
void RenderBar(Frame& frame, Rgb hours, Rgb minutes) {
  frame.Shade([&](Point point) {
    const auto pixels_before = [&](double period) {
      return (Fraction(frame.time_of_day / period) - point.along) * frame.length();
    };
    return Mix(hours * (0.06 + 0.6 * SmoothStep(-0.5, 0.5, pixels_before(43'200))), minutes,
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
    RenderBar(frame, hours, minutes);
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
    return hours * TwoDigitInk(hour, x, y, gap) +
           minutes * TwoDigitInk(minute % 60, stacked ? x : x - 10, stacked ? y - 6 : y, gap);
  });
}

}  // namespace

extern const Effect kEffect{"clock", "The time of day", kParameters,
                            Render,  kAnyWayUp,         Motion::kAlways};

}  // namespace dotlight::effects::builtin::clock
