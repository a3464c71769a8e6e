#pragma once

#include "server/daemon/options.h"

namespace dotlight::daemon {

/// Runs until SIGTERM or SIGINT, and reloads on SIGHUP. Call it before any thread exists. A failure
/// to start throws a `std::runtime_error` fit for the user. Either way the LEDs are left dark.
void Run(const Options& options, LoadedConfig loaded);

}  // namespace dotlight::daemon
