#pragma once

#include <bitset>
#include <chrono>
#include <cstddef>
#include <ctime>
#include <span>
#include <string>
#include <vector>

/// Times of the week, in the host's time zone. Refusals throw `std::invalid_argument`, worded for
/// the user.
namespace dotlight::scenes {

struct WeeklyTime {
  std::chrono::seconds time{};  ///< By the clock on the wall, since midnight.
  std::bitset<7> days;          ///< From Sunday.

  /// From "HH:MM" or "HH:MM:SS", and names of days; none stands for all.
  static WeeklyTime Parse(const std::string& time, std::span<const std::string> days);
};

/// The moment and the place of those of `times` that came after `since` and by `now`, in the order
/// in which each last did. A time that daylight saving skips comes as the clocks go forward, and
/// one that it repeats comes only the first time.
std::vector<std::pair<std::time_t, std::size_t>> Passed(std::span<const WeeklyTime> times,
                                                        std::time_t since, std::time_t now);

}  // namespace dotlight::scenes
