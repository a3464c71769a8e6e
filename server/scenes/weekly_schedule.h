#pragma once

#include <bitset>
#include <chrono>
#include <cstddef>
#include <ctime>
#include <span>
#include <string>
#include <vector>

/// Times of the week, in the host's time zone. A refusal throws `std::invalid_argument` with a
/// message for the user.
namespace dotlight::scenes {

struct WeeklyTime {
  std::chrono::seconds time{};  ///< The local time of day, counted from midnight.
  std::bitset<7> days;          ///< Bit 0 stands for Sunday.

  /// Parses "HH:MM" or "HH:MM:SS", and the names of days. An empty list of days means every day.
  static WeeklyTime Parse(const std::string& time, std::span<const std::string> days);
};

/// Finds the `times` that occurred after `since` and no later than `now`. Returns the latest
/// occurrence of each and its index in `times`, oldest first. A time that daylight saving skips
/// occurs when the clocks go forward. A time that daylight saving repeats occurs only the first
/// time.
std::vector<std::pair<std::time_t, std::size_t>> PassedTimes(std::span<const WeeklyTime> times,
                                                             std::time_t since, std::time_t now);

}  // namespace dotlight::scenes
