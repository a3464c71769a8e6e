#pragma once

#include <optional>

#include "config/config.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/layout_reader.h"
#include "config/yaml/named_files.h"

namespace dotlight::config {

/// Returns one item of `chips` as a mapping, and reports its unknown keys.
YamlMapping ChipKeys(const YamlValue& value);

/// Reads the chip settings that do not depend on the type of bus. `config` must already have its
/// VSYNC line and colour settings. Returns nothing if the part
/// is unknown or the chip cannot be placed.
std::optional<Chip> ReadChip(const YamlMapping& section, const std::string& name,
                             const Config& config, LayoutReader& layout_reader, NamedFiles& files);

/// Reads a colour order. Returns RGB if the value is absent or invalid.
ColorOrder ReadColorOrder(const YamlValue& value);

/// Reads a power budget: a limit on the average current, for all chips or for one.
double ReadBudget(const YamlValue& value);

}  // namespace dotlight::config
