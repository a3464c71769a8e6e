#pragma once

#include "config/layout/led_map.h"

namespace dotlight::config {

/// This leaves most of the largest canvas free, so a free cell is always near.
inline constexpr std::size_t kMaxFittedLeds = 8192;

/// Returns a map as it is if its grid fits a canvas. Otherwise it returns the same shape on a
/// coarser grid, on which LEDs with different cells still have different cells. Such a map may have
/// at most `kMaxFittedLeds`.
LedMap FitToCanvas(LedMap map);

}  // namespace dotlight::config
