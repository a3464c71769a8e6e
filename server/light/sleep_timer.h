#pragma once

#include "server/light/step.h"

/// The sleep timer. It runs on the monotonic clock. Its end is also saved by the system clock,
/// since only that lasts through a restart.
namespace dotlight::light {

/// Sets the timer, or cancels it if `seconds` is 0.
void SetTimer(const Step& step, double seconds);

/// Goes on with the timer of the saved state.
void ResumeTimer(const Step& step);

/// Sets the timer again, if only an entry of the schedule has cancelled it.
void BringTimerBack(const Step& step);

/// Corrects the saved end after a step of the system clock.
void RetimeTimer(const Step& step);

/// Returns the time until the timer ends, or `kNever`. It is negative if the end has passed.
Duration TimeUntilOff(const State& state, const Clocks& now);

/// Returns when a timer that is set will end, by the system clock.
SystemTime OffTime(const State& state);

}  // namespace dotlight::light
