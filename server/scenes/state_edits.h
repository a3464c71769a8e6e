#pragma once

#include <ctime>
#include <optional>

#include "dotlight/v1/state.pb.h"

/// Changes to the saved state that need no clock, file or thread.
namespace dotlight::scenes {

/// Sets the brightness. When it becomes 0, the state remembers the last level that was lit.
void SetSavedBrightness(v1::SceneState& state, double brightness);

/// What the caller has left to do after schedule entries have acted.
struct ScheduleResult {
  std::optional<v1::Cue> cue;  ///< The last preset or playlist that the entries chose.
};

/// Applies every schedule entry that has come since the schedule last acted, in order. So after a
/// reboot or a step of the clock the light is as the schedule would have left it, and a choice made
/// by hand stands until the next entry. Returns nothing if no entry has come.
std::optional<ScheduleResult> ApplySchedule(v1::SceneState& state, std::time_t now, bool on_wall);

}  // namespace dotlight::scenes
