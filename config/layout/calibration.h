#pragma once

#include <string>

#include "hal/chip/settings.h"

namespace dotlight::config {

/// Sets the current of each dot that a table of line, sink and percent lists. Throws
/// `std::invalid_argument`, worded for the user.
void Calibrate(const std::string& csv, hal::Settings& settings);

}  // namespace dotlight::config
