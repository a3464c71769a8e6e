#include "server/scenes/state_edits.h"

#include <algorithm>
#include <vector>

#include "server/common/timestamp.h"
#include "server/scenes/checks.h"

namespace dotlight::scenes {
namespace {

/// A clock that reads earlier than this, the start of 2026, has not been set.
constexpr std::time_t kFirstPlausibleTime = 1'767'225'600;

/// If the schedule last acted further than this in the future, the clock was wrong then.
constexpr std::time_t kMaxSetback = 86'400;

}  // namespace

double LitBrightness(const v1::SceneState& state) {
  const double lit = std::max(state.brightness().value(), state.lit_brightness());
  return lit > 0 ? lit : 1;
}

LightLevel LightLevelOf(const v1::SceneState& state) {
  const double brightness = state.has_brightness() ? state.brightness().value() : 1;
  return {.brightness = brightness, .switched_off = brightness == 0 && state.switched_off()};
}

bool SetLight(v1::SceneState& state, std::optional<bool> on, std::optional<double> brightness) {
  if (!on && !brightness) return false;
  const double lit = brightness > 0.0 ? brightness.value_or(0) : LitBrightness(state);
  const bool dark = on == false || brightness == 0.0;
  state.set_switched_off(dark && (on == false || LightLevelOf(state).switched_off));
  state.mutable_brightness()->set_value(dark ? 0 : lit);
  state.set_lit_brightness(dark ? lit : 0);
  if (on == false) state.clear_off_time();
  return !dark;
}

void TakeBrightness(const v1::Preset& preset, v1::SceneState& state) {
  if (!preset.has_brightness()) return;
  if (LightLevelOf(state).brightness == 0) {
    state.set_lit_brightness(preset.brightness().value());
  } else {
    *state.mutable_brightness() = preset.brightness();
  }
}

void RenamePreset(v1::SceneState& state, const std::string& name, const std::string& new_name) {
  const auto rename_in = [&](auto& message) {
    if (message.preset() == name) message.set_preset(new_name);
  };
  for (v1::Preset& preset : *state.mutable_presets()) {
    if (preset.name() == name) preset.set_name(new_name);
  }
  rename_in(state);
  if (state.has_cue()) rename_in(*state.mutable_cue());
  std::ranges::for_each(*state.mutable_schedule(), rename_in);
  for (v1::Playlist& playlist : *state.mutable_playlists())
    std::ranges::for_each(*playlist.mutable_entries(), rename_in);
}

const v1::Scene& FirstScene(const v1::Cue& cue, const v1::SceneState& state) {
  if (cue.playlist().empty()) return cue.scene();
  const v1::Playlist& playlist = FindMessage(state.playlists(), "playlist", cue.playlist());
  return FindMessage(state.presets(), "preset", playlist.entries(0).preset()).scene();
}

std::optional<ScheduleResult> ApplySchedule(v1::SceneState& state, std::time_t now,
                                            const config::Config& config) {
  if (state.schedule().empty() || now < kFirstPlausibleTime) return std::nullopt;
  std::vector<WeeklyTime> times;
  for (const v1::ScheduleEntry& entry : state.schedule()) times.push_back(Check(entry, state));
  const std::time_t since = state.schedule_followed_until();
  const auto passed =
      PassedTimes(times, since > now + kMaxSetback ? 0 : since, now, config.location);
  if (passed.empty()) return std::nullopt;

  ScheduleResult result;
  for (const auto& [moment, index] : passed) {
    const v1::ScheduleEntry& entry = state.schedule(static_cast<int>(index));
    if (entry.has_preset())
      TakeBrightness(FindMessage(state.presets(), "preset", entry.preset()), state);
    if (entry.has_playlist()) result.brightness_settled = false;
    if (entry.has_preset() || entry.has_brightness()) result.brightness_settled = true;
    if (entry.has_on() || entry.has_brightness()) result.switches_on = SetLight(state, entry);
    if (!entry.has_preset() && !entry.has_playlist()) continue;
    // An entry overrides a waiting cue whose start time was earlier than the entry's.
    if (state.cue().start_time().seconds() < moment) state.clear_cue();
    v1::Cue& cue = result.cue.emplace();
    cue.set_playlist(entry.playlist());
    cue.set_preset(entry.preset());
    if (entry.has_preset())
      *cue.mutable_scene() = FindMessage(state.presets(), "preset", entry.preset()).scene();
    if (config.wall) cue.mutable_start_time()->set_seconds(moment);
  }
  state.set_schedule_followed_until(now);
  return result;
}

void DescribeSchedule(const v1::SceneState& state, SystemTime now, const config::Config& config,
                      v1::GetScenesResponse& scenes) {
  const std::time_t second = std::chrono::system_clock::to_time_t(now);
  std::tm fields{};
  localtime_r(&second, &fields);
  v1::LocalTime& local = *scenes.mutable_local_time();
  *local.mutable_now() = ToTimestamp(now);
  local.set_utc_offset_s(static_cast<int>(fields.tm_gmtoff));
  local.set_zone(Escape(fields.tm_zone, 16));
  local.set_has_location(config.location.has_value());

  for (int index = 0; index < state.schedule_size(); ++index) {
    const auto next = Check(state.schedule(index), state).Next(second, config.location);
    if (!next ||
        (scenes.has_next_schedule_time() && scenes.next_schedule_time().seconds() <= *next))
      continue;
    scenes.mutable_next_schedule_time()->set_seconds(*next);
    scenes.set_next_schedule_entry(static_cast<unsigned>(index));
    local.set_next_utc_offset_s(static_cast<int>(UtcOffset(*next)));
  }
}

}  // namespace dotlight::scenes
