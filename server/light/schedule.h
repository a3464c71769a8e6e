#pragma once

#include <ctime>
#include <optional>
#include <utility>

#include "server/light/step.h"

namespace dotlight::light {

/// Applies, in order, every entry that has become due from when the schedule last acted up to
/// `until`. So after a reboot or a step of the clock, the light is as the schedule would have left
/// it, and a choice by hand lasts until the next entry.
void FollowSchedule(const Step& step, std::time_t until);

/// Returns the time and the index of the first entry after `now`, if there is one within a year.
std::optional<std::pair<std::time_t, int>> NextEntry(const v1::SceneState& saved, std::time_t now,
                                                     const config::Config& config);

/// Adds the local time and the schedule's next entry to `scenes`.
void DescribeSchedule(const v1::SceneState& saved, const Clocks& now, const config::Config& config,
                      v1::GetScenesResponse& scenes);

}  // namespace dotlight::light
