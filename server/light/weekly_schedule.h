#pragma once

#include <bitset>
#include <chrono>
#include <cstddef>
#include <ctime>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/light/sun.h"
#include "server/light/time_zone.h"

/// Times of the week. A refusal throws `std::invalid_argument` with a message for the user.
namespace dotlight::light {

/// Where the light is. A time that follows the sun occurs only if there is a location.
struct Place {
  cctz::time_zone zone;
  std::optional<config::Location> location;
};

struct TimeOfDay {
  /// The local time, counted from midnight. With `sun`, it is the offset from that event.
  std::chrono::seconds time{};
  std::optional<SunEvent> sun;

  /// Parses a time such as "07:30", "07:30:15", "24:00", "sunrise" or "sunset-00:30".
  static TimeOfDay Parse(const std::string& text);
};

struct WeeklyTime {
  TimeOfDay time;
  std::bitset<7> days;  ///< Bit 0 stands for Monday.
  /// On a day when `time` lies beyond one of these bounds, it occurs at that bound.
  std::optional<TimeOfDay> not_before{};
  std::optional<TimeOfDay> not_after{};

  /// Parses a time and the names of days. An empty list of days means every day.
  static WeeklyTime Parse(const std::string& time, std::span<const std::string> days);

  [[nodiscard]] bool follows_sun() const {
    return time.sun || (not_before && not_before->sun) || (not_after && not_after->sun);
  }

  /// Returns the first occurrence after `now`, or nothing if there is none within a year.
  [[nodiscard]] std::optional<std::time_t> Next(std::time_t now, const Place& place) const;
};

/// A moment at which one of several times has occurred, and the index of that time.
struct Occurrence {
  std::time_t moment = 0;
  std::size_t index = 0;
};

/// `LatestOccurrences` finds all that are no older than this.
inline constexpr std::time_t kLookBackSeconds = std::time_t{8} * 86'400;

/// Returns the latest occurrence of each of `times` up to `now`, the oldest first. A time that
/// daylight saving skips occurs when the clocks go forward. A time that daylight saving repeats
/// occurs only the first time.
std::vector<Occurrence> LatestOccurrences(std::span<const WeeklyTime> times, std::time_t now,
                                          const Place& place);

}  // namespace dotlight::light
