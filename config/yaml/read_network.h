#pragma once

#include <filesystem>

#include "config/config.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// Reads `listen` and `api`. Files are named relative to `folder`.
void ReadNetwork(const YamlMapping& root, const std::filesystem::path& folder, Config& config);

}  // namespace dotlight::config
