#include "server/light/weekly_schedule.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "base/clock.h"
#include "base/text.h"

namespace dotlight::light {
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

/// Parses "HH:MM" or "HH:MM:SS", up to 24:00.
std::optional<std::chrono::seconds> ParseClockTime(const std::string& text) {
  if (text == "24:00" || text == "24:00:00") return std::chrono::hours(24);
  std::tm fields{};
  const char* end = strptime(text.c_str(), "%H:%M", &fields);
  if (end != nullptr && *end == ':') end = strptime(end, ":%S", &fields);
  if (end != text.c_str() + text.size() || fields.tm_sec > 59) return std::nullopt;
  return std::chrono::seconds(3600 * fields.tm_hour + 60 * fields.tm_min + fields.tm_sec);
}

/// Parses a time, and leaves its days empty.
WeeklyTime ParseTimeOfDay(const std::string& text) {
  if (const auto time = ParseClockTime(text)) return {*time, {}, {}};
  std::string words = Lowercase(text);
  std::erase(words, ' ');
  const std::size_t sign = std::min(words.find_first_of("+-"), words.size());
  const std::string name = words.substr(0, sign);
  const auto offset = ParseClockTime(sign == words.size() ? "0:00" : words.substr(sign + 1));
  if ((name != "sunrise" && name != "sunset") || !offset || *offset > std::chrono::hours(12)) {
    Refuse(
        "a time must be from 00:00 to 24:00, with or without seconds, or be sunrise or sunset with "
        "an offset of up to 12 hours, such as sunset-00:30; but it is {}",
        Quote(text));
  }
  return {words[sign] == '-' ? -*offset : *offset,
          name == "sunrise" ? SunEvent::kSunrise : SunEvent::kSunset,
          {}};
}

std::time_t LocalDay(std::time_t time) { return (time + UtcOffset(time)) / kDay; }

/// Returns the moment at which a time occurs for a local day, if it does. With an offset, that may
/// be on the day before or after.
std::optional<std::time_t> MomentOn(std::time_t day, const WeeklyTime& weekly,
                                    OptionalLocation location) {
  // 1 January 1970 was a Thursday.
  if (day < 0 || !weekly.days[static_cast<std::size_t>((day + 4) % 7)]) return std::nullopt;
  if (!weekly.sun) return FirstReached(day * kDay + weekly.time.count());
  if (!location) return std::nullopt;
  const auto event = SunTime(*weekly.sun, *location, FirstReached(day * kDay + kDay / 2));
  return event ? std::optional(*event + weekly.time.count()) : std::nullopt;
}

}  // namespace

WeeklyTime WeeklyTime::Parse(const std::string& time, std::span<const std::string> days) {
  WeeklyTime weekly = ParseTimeOfDay(time);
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

std::optional<std::time_t> WeeklyTime::Next(std::time_t now, OptionalLocation location) const {
  const std::time_t today = LocalDay(now);
  for (std::time_t day = today - 2; day <= today + 366; ++day) {
    if (const auto moment = MomentOn(day, *this, location); moment > now) return moment;
  }
  return std::nullopt;
}

std::vector<std::pair<std::time_t, std::size_t>> PassedTimes(std::span<const WeeklyTime> times,
                                                             std::time_t since, std::time_t now,
                                                             OptionalLocation location) {
  const std::time_t today = LocalDay(now);
  // Times that fall on one moment, as when daylight saving skips them, keep their order on the
  // clock.
  std::vector<std::tuple<std::time_t, std::time_t, std::size_t>> passed;
  for (std::size_t index = 0; index < times.size(); ++index) {
    for (std::time_t day = today + 2; day >= today - 9; --day) {
      const auto moment = MomentOn(day, times[index], location);
      if (!moment || *moment > now) continue;
      if (*moment > since)
        passed.emplace_back(*moment, day * kDay + times[index].time.count(), index);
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

}  // namespace dotlight::light
