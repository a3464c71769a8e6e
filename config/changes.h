#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "config/config.h"

/// Compares two configurations, to find what a reload can keep.
namespace dotlight::config {

/// For each chip of the new configuration, its index in the old one, or nothing if it is not kept.
/// A chip is kept if it has the same device, address and settings, and the VSYNC and enable lines
/// are unchanged. Its name, its position on the canvas and its bus's speed may differ.
using KeptChips = std::vector<std::optional<std::size_t>>;

KeptChips FindKeptChips(const Config& before, const Config& after);

/// Returns whether the inputs that were created for `before` are still right for `after`.
bool SameInputs(const Config& before, const Config& after);

}  // namespace dotlight::config
