#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>

#include "effects/canvas.h"

/// Other programs' maps from a string of LEDs to a grid. Refusals throw `std::invalid_argument`,
/// worded for the user.
namespace dotlight::config {

/// A whole xLights layout can be far larger than a file that people write.
inline constexpr std::size_t kMaxLedMapBytes = std::size_t{16} * 1024 * 1024;

struct LedMap {
  effects::Size size;
  /// Each LED's cell, row by row. LEDs count from 0. One that fills several has the middle one.
  std::map<std::size_t, std::size_t> cells;
};

/// WLED's ledmap.json. `width` is for a file that leaves it out; with neither, it is one row.
LedMap ReadWledMap(const std::string& json, std::optional<std::size_t> width);

/// An xLights custom model. `name` picks one of several.
LedMap ReadXlightsModel(const std::string& xml, const std::optional<std::string>& name);

/// From the LED in each cell that has one.
LedMap MakeLedMap(effects::Size size, const std::map<std::size_t, std::size_t>& leds);

/// Refuses a grid that no canvas can hold.
void CheckGrid(effects::Size size);

}  // namespace dotlight::config
