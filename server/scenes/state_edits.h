#pragma once

#include <ctime>
#include <optional>

#include "dotlight/v1/state.pb.h"

/// Uses of the saved state that need no clock, file or thread.
namespace dotlight::scenes {

/// Sets the brightness. When it becomes 0, the state remembers the last level that was lit.
void SetSavedBrightness(v1::SceneState& state, double brightness);

/// Returns the scene of a cue, or of the first entry if the cue is for a playlist.
const v1::Scene& FirstScene(const v1::Cue& cue, const v1::SceneState& state);

/// The work that remains for the caller after schedule entries have been applied.
struct ScheduleResult {
  std::optional<v1::Cue> cue;  ///< The last preset or playlist that the entries chose.
};

/// Applies, in order, every schedule entry that has become due since the schedule last acted. So
/// after a reboot or a step of the clock, the light is as the schedule would have left it, and a
/// manual choice lasts until the next entry. Returns nothing if no entry has become due.
std::optional<ScheduleResult> ApplySchedule(v1::SceneState& state, std::time_t now, bool on_wall);

}  // namespace dotlight::scenes
