#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>

#include "effects/canvas.h"

/// Readers for other programs' LED maps, which place a string of LEDs on a grid. Invalid input
/// throws `std::invalid_argument`, with a message for the user.
namespace dotlight::config {

/// The limit is high because a whole xLights layout can be far larger than a hand-written file.
inline constexpr std::size_t kMaxLedMapBytes = std::size_t{16} * 1024 * 1024;

struct LedMap {
  effects::Size size;
  /// Maps each LED's number to its cell. Both count from 0, and cells run row by row. An LED that
  /// covers several cells gets the one nearest to their centre.
  std::map<std::size_t, std::size_t> cells;
};

/// Reads WLED's ledmap.json or 2d-gaps.json. `width` is used if the file gives none. If neither a
/// width nor a height is known, the map is one row. `serpentine` is for the gaps file, which does
/// not say how its rows are wired.
LedMap ReadWledMap(const std::string& json, std::optional<std::size_t> width,
                   bool serpentine = false);

/// Reads an xLights custom or matrix model. `name` selects the model if the file has several.
LedMap ReadXlightsModel(const std::string& xml, const std::optional<std::string>& name);

/// Builds a map from `leds`, which maps each occupied cell to the number of its LED.
LedMap MakeLedMap(effects::Size size, const std::map<std::size_t, std::size_t>& leds);

/// Throws if the grid is larger than the largest canvas.
void CheckGrid(effects::Size size);

}  // namespace dotlight::config
