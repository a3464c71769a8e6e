#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "config/config.h"

/// What one configuration leaves of another.
namespace dotlight::config {

/// For each chip of a configuration, its place in the one before, if it is on the same wires with
/// the same settings. Its name, its place on the canvas and its bus's speed may differ.
using KeptChips = std::vector<std::optional<std::size_t>>;

KeptChips FindKeptChips(const Config& before, const Config& after);

/// Whether inputs that were made for one are right for the other.
bool SameInputs(const Config& before, const Config& after);

}  // namespace dotlight::config
