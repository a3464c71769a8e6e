#include "server/light/schedule.h"

#include <vector>

#include "server/common/timestamp.h"
#include "server/light/checks.h"
#include "server/light/level.h"
#include "server/light/playing.h"

namespace dotlight::light {
namespace {

/// A clock that reads earlier than this, the start of 2026, has not been set.
constexpr std::time_t kFirstPlausibleTime = 1'767'225'600;
/// If the schedule last acted further than this in the future, the clock was wrong then.
constexpr std::time_t kMaxSetback = 86'400;

void FollowEntry(const Step& step, const v1::ScheduleEntry& entry, std::time_t moment) {
  if (entry.has_preset() || entry.has_playlist()) {
    // An entry overrides a waiting cue whose start time was earlier than the entry's.
    if (step.saved().cue().start_time().seconds() < moment) step.saved().clear_cue();
    v1::Cue cue = CueOfSaved(entry, step.saved());
    if (step.now.wall) cue.mutable_start_time()->set_seconds(moment);
    step.Claim(step.state.set_by.scene);
    Start(step, cue);
  }
  if (SetLevel(step, LevelChangeOf(entry, step.config().scene_fade))) ++step.state.counts.wakes;
}

}  // namespace

void FollowSchedule(const Step& step, std::time_t until) {
  v1::SceneState& saved = step.saved();
  if (until < kFirstPlausibleTime) return;
  std::vector<WeeklyTime> times;
  for (const v1::ScheduleEntry& entry : saved.schedule()) times.push_back(Check(entry, saved));
  const std::time_t since = saved.schedule_followed_until();
  for (const auto& [moment, index] :
       PassedTimes(times, since > until + kMaxSetback ? 0 : since, until, step.config().location)) {
    FollowEntry(step, saved.schedule(static_cast<int>(index)), moment);
    saved.set_schedule_followed_until(until);
    ++step.state.counts.saves;
    ++step.state.counts.catalog;
  }
}

std::optional<std::pair<std::time_t, int>> NextEntry(const v1::SceneState& saved, std::time_t now,
                                                     const config::Config& config) {
  std::optional<std::pair<std::time_t, int>> first;
  for (int index = 0; index < saved.schedule_size(); ++index) {
    const auto next = Check(saved.schedule(index), saved).Next(now, config.location);
    if (next && (!first || *next < first->first)) first = {*next, index};
  }
  return first;
}

void DescribeSchedule(const v1::SceneState& saved, const Clocks& now, const config::Config& config,
                      v1::GetScenesResponse& scenes) {
  const std::time_t second = now.second();
  std::tm fields{};
  localtime_r(&second, &fields);
  v1::LocalTime& local = *scenes.mutable_local_time();
  *local.mutable_now() = ToTimestamp(now.system);
  local.set_utc_offset_s(static_cast<int>(fields.tm_gmtoff));
  local.set_zone(Escape(fields.tm_zone, 16));
  local.set_has_location(config.location.has_value());
  if (const auto next = NextEntry(saved, second, config)) {
    scenes.mutable_next_schedule_time()->set_seconds(next->first);
    scenes.set_next_schedule_entry(static_cast<unsigned>(next->second));
    local.set_next_utc_offset_s(static_cast<int>(UtcOffset(next->first)));
  }
}

}  // namespace dotlight::light
