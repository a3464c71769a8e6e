#include "server/scenes/weekly_schedule.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "base/clock.h"
#include "base/text.h"

namespace dotlight::scenes {
namespace {

constexpr std::time_t kDay = 86'400;
constexpr auto kDays = std::to_array<std::string_view>(
    {"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"});

/// Returns the first moment at which local time has reached `local`. `local` counts seconds from
/// the epoch as if the time zone were UTC.
std::time_t FirstReached(std::time_t local) {
  // Near a change of daylight saving there are two possible offsets from UTC. The moment lies
  // between the two that they give, and a binary search finds it.
  const auto [least, most] = std::minmax({UtcOffset(local - kDay), UtcOffset(local + kDay)});
  std::time_t early = local - most;
  std::time_t late = local - least;
  if (early + UtcOffset(early) >= local) return early;
  while (late - early > 1) {
    const std::time_t middle = early + (late - early) / 2;
    (middle + UtcOffset(middle) >= local ? late : early) = middle;
  }
  return late;
}

}  // namespace

WeeklyTime WeeklyTime::Parse(const std::string& time, std::span<const std::string> days) {
  std::tm fields{};
  const char* end = strptime(time.c_str(), "%H:%M", &fields);
  if (end != nullptr && *end == ':') end = strptime(end, ":%S", &fields);
  if (end != time.c_str() + time.size() || fields.tm_sec > 59) {
    Refuse("a time must be from 00:00 to 23:59, with or without seconds, but is {}", Quote(time));
  }
  WeeklyTime weekly{
      std::chrono::seconds(3600 * fields.tm_hour + 60 * fields.tm_min + fields.tm_sec), {}};
  for (const std::string& day : days) {
    const std::string name = Lowercase(day);
    const auto* found = std::ranges::find_if(
        kDays, [&](std::string_view each) { return name.size() >= 3 && each.starts_with(name); });
    if (found == kDays.end()) Refuse("there is no day {}; {}", Quote(day), Suggest(day, kDays));
    weekly.days.set(static_cast<std::size_t>(found - kDays.begin()));
  }
  if (days.empty()) weekly.days.set();
  return weekly;
}

std::vector<std::pair<std::time_t, std::size_t>> PassedTimes(std::span<const WeeklyTime> times,
                                                             std::time_t since, std::time_t now) {
  const std::time_t today = (now + UtcOffset(now)) / kDay;
  std::vector<std::tuple<std::time_t, std::time_t, std::size_t>> passed;
  for (std::size_t index = 0; index < times.size(); ++index) {
    for (std::time_t day = today + 1; day >= std::max<std::time_t>(today - 7, 0); --day) {
      // 1 January 1970 was a Thursday.
      if (!times[index].days[static_cast<std::size_t>((day + 4) % 7)]) continue;
      const std::time_t local = day * kDay + times[index].time.count();
      const std::time_t moment = FirstReached(local);
      if (moment > now) continue;
      if (moment > since) passed.emplace_back(moment, local, index);
      break;
    }
  }
  std::ranges::sort(passed);
  std::vector<std::pair<std::time_t, std::size_t>> order(passed.size());
  std::ranges::transform(passed, order.begin(), [](const auto& each) {
    return std::pair(std::get<0>(each), std::get<2>(each));
  });
  return order;
}

}  // namespace dotlight::scenes
