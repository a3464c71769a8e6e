#pragma once

#include <filesystem>

#include "config/config.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

/// Reads `listen` and `api`. Files are named relative to `folder`.
void ReadNetwork(const Section& root, const std::filesystem::path& folder, Config& config);

}  // namespace dotlight::config
