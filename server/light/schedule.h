#pragma once

#include <ctime>
#include <optional>
#include <utility>

#include "server/light/step.h"

namespace dotlight::light {

/// Has each part of the light be as it was last set up to `until`, by hand or by an entry. That
/// holds after any restart, step of the clock or change of the time zone. An entry that has acted
/// by a wrong clock is undone.
void FollowSchedule(const Step& step, std::time_t until);

/// Returns the time of the entry that has the last word on the brightness, or 0 if none has.
std::time_t LastBrightnessEntry(const Step& step);

/// Returns the time and the index of the first entry after `now`, if there is one within a year.
std::optional<std::pair<std::time_t, int>> NextEntry(const v1::SceneState& saved, const Clocks& now,
                                                     const config::Config& config);

/// Adds the local time and the schedule's next entry to `scenes`.
void DescribeSchedule(const v1::SceneState& saved, const Clocks& now, const config::Config& config,
                      v1::GetScenesResponse& scenes);

}  // namespace dotlight::light
