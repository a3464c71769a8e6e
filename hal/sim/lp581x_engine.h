#pragma once

#include "base/clock.h"
#include "hal/platform.h"

namespace dotlight::hal::sim {

/// The level that an LP581x's animation engine gives a LED, `time` after its start, from the LED's
/// 26 registers. It is 0 once the animation is over.
unsigned AnimatedLevel(Bytes block, Duration time);

}  // namespace dotlight::hal::sim
