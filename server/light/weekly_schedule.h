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

/// Times of the week, in the host's time zone. A refusal throws `std::invalid_argument` with a
/// message for the user.
namespace dotlight::light {

using OptionalLocation = std::optional<config::Location>;

struct WeeklyTime {
  /// The local time of day, counted from midnight. With `sun`, it is the offset from that event.
  std::chrono::seconds time{};
  std::optional<SunEvent> sun;
  std::bitset<7> days;  ///< Bit 0 stands for Sunday.

  /// Parses a time such as "07:30", "07:30:15", "24:00", "sunrise" or "sunset-00:30", and the names
  /// of days. An empty list of days means every day.
  static WeeklyTime Parse(const std::string& time, std::span<const std::string> days);

  /// Returns the first occurrence after `now`, or nothing if there is none within a year. A time
  /// that follows the sun occurs only if there is a location.
  [[nodiscard]] std::optional<std::time_t> Next(std::time_t now, OptionalLocation location) const;
};

/// Finds the `times` that occurred after `since` and no later than `now`. Returns the latest
/// occurrence of each and its index in `times`, oldest first. A time that daylight saving skips
/// occurs when the clocks go forward. A time that daylight saving repeats occurs only the first
/// time.
std::vector<std::pair<std::time_t, std::size_t>> PassedTimes(std::span<const WeeklyTime> times,
                                                             std::time_t since, std::time_t now,
                                                             OptionalLocation location);

}  // namespace dotlight::light
