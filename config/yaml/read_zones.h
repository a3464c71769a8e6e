#pragma once

#include "config/config.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// Reads `wall` and `zones`. `config` must already have its canvas.
void ReadZones(const YamlMapping& root, Config& config);

}  // namespace dotlight::config
