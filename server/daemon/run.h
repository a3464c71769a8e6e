#pragma once

#include "server/settings/options.h"

namespace dotlight::daemon {

/// Runs the daemon until SIGTERM or SIGINT, and reloads on SIGHUP. Call this before any other
/// thread exists. A failure to start throws a `std::runtime_error` with a message for the user. In
/// both cases the LEDs are left dark, as `Daemon` describes.
void Run(const settings::Options& options, settings::LoadedConfig loaded);

}  // namespace dotlight::daemon
