#include "server/light/weekly_schedule.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "base/text.h"

namespace dotlight::light {
namespace {

constexpr auto kDays = std::to_array<std::string_view>(
    {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});

/// Parses "HH:MM" or "HH:MM:SS", up to 24:00.
std::optional<std::chrono::seconds> ParseClockTime(const std::string& text) {
  if (text == "24:00" || text == "24:00:00") return std::chrono::hours(24);
  std::tm fields{};
  const char* end = strptime(text.c_str(), "%H:%M", &fields);
  if (end != nullptr && *end == ':') end = strptime(end, ":%S", &fields);
  if (end != text.c_str() + text.size() || fields.tm_sec > 59) return std::nullopt;
  return std::chrono::seconds(3600 * fields.tm_hour + 60 * fields.tm_min + fields.tm_sec);
}

cctz::civil_day LocalDay(std::time_t time, const Place& place) {
  return cctz::civil_day(LookUp(place.zone, time).cs);
}

/// Returns the moment of a time on a local day, if it has one. With an offset from the sun, that
/// may be on the day before or after.
std::optional<std::time_t> MomentOn(cctz::civil_day day, const TimeOfDay& time,
                                    const Place& place) {
  const auto first_reached = [&](std::chrono::seconds since_midnight) -> std::time_t {
    const cctz::civil_second local = cctz::civil_second(day) + since_midnight.count();
    return cctz::convert(local, place.zone).time_since_epoch().count();
  };
  if (!time.sun) return first_reached(time.time);
  if (!place.location) return std::nullopt;
  const auto event = SunTime(*time.sun, *place.location, first_reached(std::chrono::hours(12)));
  return event ? std::optional(*event + time.time.count()) : std::nullopt;
}

struct BoundedMoment {
  std::time_t moment = 0;
  std::time_t delay = 0;  ///< How far the bounds have moved it. It is negative if it comes early.
};

std::optional<BoundedMoment> MomentOn(cctz::civil_day day, const WeeklyTime& weekly,
                                      const Place& place) {
  if (!weekly.days[static_cast<std::size_t>(cctz::get_weekday(day))]) return std::nullopt;
  const auto unbounded = MomentOn(day, weekly.time, place);
  if (!unbounded) return std::nullopt;
  std::time_t moment = *unbounded;
  if (const auto& bound = weekly.not_after)
    moment = std::min(moment, MomentOn(day, *bound, place).value_or(moment));
  if (const auto& bound = weekly.not_before)
    moment = std::max(moment, MomentOn(day, *bound, place).value_or(moment));
  return BoundedMoment{moment, moment - *unbounded};
}

}  // namespace

TimeOfDay TimeOfDay::Parse(const std::string& text) {
  if (const auto time = ParseClockTime(text)) return {*time, {}};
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
          name == "sunrise" ? SunEvent::kSunrise : SunEvent::kSunset};
}

WeeklyTime WeeklyTime::Parse(const std::string& time, std::span<const std::string> days) {
  WeeklyTime weekly{TimeOfDay::Parse(time), {}};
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

std::optional<std::time_t> WeeklyTime::Next(std::time_t now, const Place& place) const {
  const cctz::civil_day today = LocalDay(now, place);
  for (cctz::civil_day day = today - 2; day <= today + 366; ++day) {
    const auto found = MomentOn(day, *this, place);
    if (found && found->moment > now) return found->moment;
  }
  return std::nullopt;
}

// Several times may fall on one moment. One that a bound has brought forward then comes first, and
// one that a bound has delayed comes last. So "on at 06:00" and "off at sunrise, not before 06:00"
// leave the light off. Times that daylight saving skips keep their order on the clock.
std::vector<Occurrence> LatestOccurrences(std::span<const WeeklyTime> times, std::time_t now,
                                          const Place& place) {
  const cctz::civil_day today = LocalDay(now, place);
  std::vector<std::tuple<std::time_t, std::time_t, cctz::civil_second, std::size_t>> passed;
  for (std::size_t index = 0; index < times.size(); ++index) {
    for (cctz::civil_day day = today + 2; day >= today - 10; --day) {
      const auto found = MomentOn(day, times[index], place);
      if (!found || found->moment > now) continue;
      passed.emplace_back(found->moment, found->delay,
                          cctz::civil_second(day) + times[index].time.time.count(), index);
      break;
    }
  }
  std::ranges::sort(passed);
  std::vector<Occurrence> order(passed.size());
  std::ranges::transform(passed, order.begin(), [](const auto& each) {
    return Occurrence{std::get<0>(each), std::get<3>(each)};
  });
  return order;
}

}  // namespace dotlight::light
