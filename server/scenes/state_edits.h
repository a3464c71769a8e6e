#pragma once

#include <ctime>
#include <optional>
#include <string>

#include "config/config.h"
#include "dotlight/v1/state.pb.h"
#include "server/scenes/light_level.h"

/// Uses of the saved state that need no clock, file or thread.
namespace dotlight::scenes {

/// Returns the brightness that the light has while it is on.
double LitBrightness(const v1::SceneState& state);

/// Returns the state's brightness and switch, for the chips to follow.
LightLevel LightLevelOf(const v1::SceneState& state);

/// Switches or dims the light as `SetLightRequest` describes. Returns whether that switches it on.
bool SetLight(v1::SceneState& state, std::optional<bool> on, std::optional<double> brightness);

/// Does the same for the fields `on` and `brightness` of a message.
bool SetLight(v1::SceneState& state, const auto& message) {
  return SetLight(
      state, message.has_on() ? std::optional(message.on().value()) : std::nullopt,
      message.has_brightness() ? std::optional(message.brightness().value()) : std::nullopt);
}

/// Takes a preset's brightness, if it has one. A light that is off stays off.
void TakeBrightness(const v1::Preset& preset, v1::SceneState& state);

/// Changes a preset's name wherever the state has it.
void RenamePreset(v1::SceneState& state, const std::string& name, const std::string& new_name);

/// Returns the scene of a cue, or of the first entry if the cue is for a playlist.
const v1::Scene& FirstScene(const v1::Cue& cue, const v1::SceneState& state);

/// The work that remains for the caller after schedule entries have been applied.
struct ScheduleResult {
  std::optional<v1::Cue> cue;  ///< The last preset or playlist that the entries chose.
  bool switches_on = false;
  /// Whether the state has the brightness that the entries want. If not, the playlist's first
  /// preset decides.
  bool brightness_settled = true;
};

/// Applies, in order, every schedule entry that has become due since the schedule last acted. So
/// after a reboot or a step of the clock, the light is as the schedule would have left it, and a
/// manual choice lasts until the next entry. Returns nothing if no entry has become due.
std::optional<ScheduleResult> ApplySchedule(v1::SceneState& state, std::time_t now,
                                            const config::Config& config);

/// Adds the local time and the schedule's next entry to `scenes`.
void DescribeSchedule(const v1::SceneState& state, SystemTime now, const config::Config& config,
                      v1::GetScenesResponse& scenes);

}  // namespace dotlight::scenes
