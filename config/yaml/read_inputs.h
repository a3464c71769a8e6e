#pragma once

#include "config/config.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// Reads `wall`, `zones` and `inputs`. `config` must already have its chips, canvas and `listen`.
void ReadInputs(const YamlMapping& root, Config& config);

std::vector<Subnet> ReadAllowList(const YamlValue& value);

}  // namespace dotlight::config
