#pragma once

#include "config/config.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

/// Reads `zones` and `inputs` into a `config` that has its chips, canvas and `listen`.
void ReadInputs(const Section& root, Config& config);

}  // namespace dotlight::config
