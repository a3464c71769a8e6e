#pragma once

#include <string>

#include "hal/chip/settings.h"

namespace dotlight::config {

/// Sets the current of each dot that is listed in a CSV table with the columns line, sink and
/// percent. Throws `std::invalid_argument`, with a message for the user.
void Calibrate(const std::string& csv, hal::Settings& settings);

}  // namespace dotlight::config
