#pragma once

#include "config/config.h"

namespace dotlight::daemon {

/// Runs until SIGTERM, SIGINT or SIGHUP. Call it before any thread exists. A failure to start
/// throws a `std::runtime_error` fit for the user. Either way the LEDs are left dark.
void Run(const config::Config& config, bool simulate, const std::string& state_dir);

}  // namespace dotlight::daemon
