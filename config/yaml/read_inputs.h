#pragma once

#include "config/config.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// Reads `zones` and `inputs` into a `config` that has its chips, canvas and `listen`.
void ReadInputs(const YamlMapping& root, Config& config);

}  // namespace dotlight::config
