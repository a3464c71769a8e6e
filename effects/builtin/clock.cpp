#include <chrono>
#include <utility>

#include "effects/effect.h"
#include "effects/text/font.h"

namespace dotlight::effects::builtin::clock {
namespace {

constexpr auto kShows = std::to_array<std::string_view>({"time", "date", "both"});

constexpr std::array kParameters{
    param::Color("hours", "#ffb43c", "The colour of the hours, or of the date's first number"),
    param::Color("minutes", "#3cc8ff", "The colour of the minutes, or of its second"),
    param::Flag("twelve_hours", false, "Count the hours from 1 to 12"),
    param::Choice("show", kShows, "With both, the date shows for three seconds of every ten"),
    param::Flag("month_first", false, "Put the month before the day"),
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

bool ShowsDate(const Frame& frame) {
  const std::string_view show = kShows[static_cast<std::size_t>(frame["show"].number)];
  return show == "date" || (show == "both" && std::fmod(frame.time_of_day, 10) >= 7);
}

/// Returns the hours and the minutes, or the day and the month.
std::pair<unsigned, unsigned> NumbersToShow(const Frame& frame) {
  if (ShowsDate(frame)) {
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(frame.day))};
    const unsigned day{date.day()};
    const unsigned month{date.month()};
    return frame["month_first"].number != 0 ? std::pair(month, day) : std::pair(day, month);
  }
  const auto minute = static_cast<unsigned>(frame.time_of_day / 60);
  return {frame["twelve_hours"].number != 0 ? (minute / 60 + 11) % 12 + 1 : minute / 60 % 24,
          minute % 60};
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

  const bool date = ShowsDate(frame);
  const auto numbers = NumbersToShow(frame);
  const double blink = 0.2 + 0.7 * Wave(frame.time_of_day / 2 + 0.5);
  frame.Shade([&](Point point) {
    const auto x = static_cast<int>(
        std::floor((point.column - std::floor((frame.width - width * scale) / 2)) / scale));
    const auto y = static_cast<int>(
        std::floor((point.row - std::floor((frame.height - height * scale) / 2)) / scale));
    if (!date && !stacked && x == 8 && (y == 1 || y == 3)) return kWhite * blink;
    // A date has a dot between its numbers, or a line if they are stacked.
    if (date && (stacked ? y == 5 && x > 0 && x < width - 1 : x == 8 && y == 4))
      return kWhite * 0.5;
    return hours * TwoDigitInk(numbers.first, x, y, gap) +
           minutes * TwoDigitInk(numbers.second, stacked ? x : x - 10, stacked ? y - 6 : y, gap);
  });
}

}  // namespace

extern const Effect kEffect{
    "clock", "The time of day, or the date", kParameters, Render, kAnyWayUp, Motion::kAlways};

}  // namespace dotlight::effects::builtin::clock
