#pragma once

#include "base/clock.h"
#include "hal/platform.h"
#include "server/chips/driven_chips.h"

/// Turns off the LEDs after a daemon has ended without doing so itself.
namespace dotlight::daemon {

/// Resets each chip, and leaves VSYNC and the enable line low. If a chip's device cannot be opened,
/// for example because another daemon drives it, the other chips are still reset. A
/// `std::runtime_error` with a message for the user is then thrown at the end.
void Darken(const v1::DrivenChips& driven, hal::Platform& platform, Clock& clock);

}  // namespace dotlight::daemon
