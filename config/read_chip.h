#pragma once

#include <optional>

#include "config/config.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

/// Reads what a chip has on either type of bus: part, lines, depth, current and layout. Gives
/// nothing if the part is unknown.
std::optional<Chip> ReadChip(const Section& section, bool has_vsync);

}  // namespace dotlight::config
