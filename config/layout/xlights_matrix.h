#pragma once

#include <cstddef>

#include "config/layout/led_map.h"

namespace dotlight::config {

/// A matrix as xLights describes it. Each string is folded into strands, which are its rows or
/// columns. All counts are 1 or more.
struct XlightsMatrix {
  std::size_t strings;
  std::size_t leds_per_string;
  std::size_t strands_per_string;
  bool vertical;
  bool from_right;
  bool from_bottom;
  bool zigzag;     ///< Whether every second strand of a string runs backwards.
  bool alternate;  ///< Whether a strand takes every second place on its way out, and the rest on
                   ///< its way back.
};

LedMap PlaceMatrix(const XlightsMatrix& matrix);

}  // namespace dotlight::config
