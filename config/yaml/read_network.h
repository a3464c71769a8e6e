#pragma once

#include "config/config.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/named_files.h"

namespace dotlight::config {

/// Reads `listen` and `api`.
void ReadNetwork(const YamlMapping& root, NamedFiles& files, Config& config);

}  // namespace dotlight::config
