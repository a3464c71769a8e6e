#pragma once

#include <optional>

#include "config/chip_settings.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// Reads which part a chip is and how its LEDs are wired. These settings fix its lines and sinks.
/// Returns nothing if the part is unknown.
std::optional<ChipSettings> ReadPart(const YamlMapping& section, bool has_vsync);

}  // namespace dotlight::config
