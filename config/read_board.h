#pragma once

#include "config/config.h"
#include "config/load.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

/// Reads `buses` and `canvas` into a `config` that has its frame rate and VSYNC line, and checks
/// the chips against each other, the canvas and the frame time.
void ReadBoard(const Section& root, const I2cSpeedProbe& probe, Config& config);

}  // namespace dotlight::config
