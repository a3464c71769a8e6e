#pragma once

#include "config/config.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

/// Reads `wall` and `zones`, once the canvas is known.
void ReadZones(const Section& root, Config& config);

}  // namespace dotlight::config
