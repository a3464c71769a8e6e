#pragma once

#include <filesystem>
#include <optional>

#include "config/config.h"
#include "config/placement.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

/// The keys of an item of `chips`.
Section ChipKeys(const Value& value);

/// Reads what a chip has on either type of bus, for a `config` that has its VSYNC line and colour.
/// Files are looked for in `folder`. Gives nothing if the part is unknown or cannot be placed.
std::optional<Chip> ReadChip(const Section& section, const std::string& name, const Config& config,
                             Placement& placement, const std::filesystem::path& folder);

/// RGB if it is absent or wrong.
ColorOrder ReadColorOrder(const Value& value);

/// A limit of average current, overall or for one chip.
double ReadBudget(const Value& value);

}  // namespace dotlight::config
