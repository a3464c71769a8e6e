#pragma once

#include <array>
#include <cstdint>
#include <ctime>

#include "server/light/step.h"

/// Keeps the times of the choices by hand. A choice stands until the next entry of the schedule, so
/// its time must stay right when the clock turns out to have been wrong.
namespace dotlight::light {

/// The parts of the light that a person and the schedule set independently of each other.
enum class Part : std::uint8_t { kScene, kBrightness, kPower };
inline constexpr std::array kParts{Part::kScene, Part::kBrightness, Part::kPower};

/// Returns a part's record. Call it only while there is a schedule.
v1::ScheduleRecord::Part& RecordOf(v1::SceneState& saved, Part part);

/// Starts the record anew, so that the schedule acts from its next entry on.
void ResetRecord(v1::SceneState& saved, std::time_t now);
void RestartSchedule(const Step& step);

/// Records that a part was chosen by hand, now or `ago`.
void NoteChoice(const Step& step, Part part, Duration ago = {});

/// Returns when a part was last chosen by hand, by the clock as it is now.
std::time_t ChosenAt(const Step& step, Part part);

/// Corrects the saved times of the choices, if the clock was stepped.
void RetimeChoices(const Step& step);

}  // namespace dotlight::light
