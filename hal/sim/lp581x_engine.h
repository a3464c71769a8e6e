#pragma once

#include "base/clock.h"
#include "hal/platform.h"
#include "hal/sim/quirks.h"

namespace dotlight::hal::sim {

/// Returns the level that an LP581x's animation engine gives an LED at `time` after the start.
/// `block` is the LED's 26 animation registers. By default, the level is 0 once the animation is
/// over.
unsigned AnimatedLevel(Bytes block, Duration time, Quirks quirks = {});

}  // namespace dotlight::hal::sim
