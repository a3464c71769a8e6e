#include "server/scenes/state_edits.h"

#include <vector>

#include "server/scenes/checks.h"

namespace dotlight::scenes {
namespace {

/// A clock that reads earlier than this, the start of 2026, has not been set.
constexpr std::time_t kFirstPlausibleTime = 1'767'225'600;

/// If the schedule last acted further than this in the future, the clock was wrong then.
constexpr std::time_t kMaxSetback = 86'400;

}  // namespace

void SetSavedBrightness(v1::SceneState& state, double brightness) {
  if (brightness > 0) state.clear_lit_brightness();
  if (brightness == 0 && state.brightness().value() > 0)
    state.set_lit_brightness(state.brightness().value());
  state.mutable_brightness()->set_value(brightness);
}

const v1::Scene& FirstScene(const v1::Cue& cue, const v1::SceneState& state) {
  if (cue.playlist().empty()) return cue.scene();
  const v1::Playlist& playlist = FindMessage(state.playlists(), "playlist", cue.playlist());
  return FindMessage(state.presets(), "preset", playlist.entries(0).preset()).scene();
}

std::optional<ScheduleResult> ApplySchedule(v1::SceneState& state, std::time_t now, bool on_wall) {
  if (state.schedule().empty() || now < kFirstPlausibleTime) return std::nullopt;
  std::vector<WeeklyTime> times;
  for (const v1::ScheduleEntry& entry : state.schedule()) times.push_back(Check(entry, state));
  const std::time_t since = state.schedule_followed_until();
  const auto passed = PassedTimes(times, since > now + kMaxSetback ? 0 : since, now);
  if (passed.empty()) return std::nullopt;

  ScheduleResult result;
  for (const auto& [moment, index] : passed) {
    const v1::ScheduleEntry& entry = state.schedule(static_cast<int>(index));
    if (entry.has_brightness()) SetSavedBrightness(state, entry.brightness().value());
    if (!entry.has_preset() && !entry.has_playlist()) continue;
    // An entry overrides a waiting cue whose start time was earlier than the entry's.
    if (state.cue().start_time().seconds() < moment) state.clear_cue();
    v1::Cue& cue = result.cue.emplace();
    cue.set_playlist(entry.playlist());
    cue.set_preset(entry.preset());
    if (entry.has_preset())
      *cue.mutable_scene() = FindMessage(state.presets(), "preset", entry.preset()).scene();
    if (on_wall) cue.mutable_start_time()->set_seconds(moment);
  }
  state.set_schedule_followed_until(now);
  return result;
}

}  // namespace dotlight::scenes
