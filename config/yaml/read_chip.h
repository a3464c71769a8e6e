#pragma once

#include <filesystem>
#include <optional>

#include "config/config.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/layout_reader.h"

namespace dotlight::config {

/// The keys of an item of `chips`.
YamlMapping ChipKeys(const YamlValue& value);

/// Reads what a chip has on either type of bus, for a `config` that has its VSYNC line and colour.
/// Files are looked for in `folder`. Gives nothing if the part is unknown or cannot be placed.
std::optional<Chip> ReadChip(const YamlMapping& section, const std::string& name,
                             const Config& config, LayoutReader& layout_reader,
                             const std::filesystem::path& folder);

/// RGB if it is absent or wrong.
ColorOrder ReadColorOrder(const YamlValue& value);

/// A limit of average current, overall or for one chip.
double ReadBudget(const YamlValue& value);

}  // namespace dotlight::config
