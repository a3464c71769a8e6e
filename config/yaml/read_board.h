#pragma once

#include "config/config.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/load.h"
#include "config/yaml/named_files.h"

namespace dotlight::config {

/// Reads `buses`, `canvas` and `power`, and checks the chips against each other, the canvas and the
/// frame time. `config` must already have its frame rate, VSYNC line and colour settings.
void ReadBoard(const YamlMapping& root, const I2cSpeedProbe& probe, NamedFiles& files,
               Config& config);

}  // namespace dotlight::config
