#pragma once

#include <cstdint>
#include <span>

#include "effects/canvas.h"

namespace dotlight::effects {

/// How a picture is scaled if its shape differs from that of its zone.
enum class Fit : std::uint8_t { kContain, kCover, kStretch };

struct Bitmap {
  Size size;
  std::span<const std::uint8_t> rgba;  ///< Four bytes for each pixel, row by row.
  unsigned orientation = 1;            ///< The Exif orientation; 1 is upright.
};

/// Scales `bitmap` onto `canvas`. Each pixel gets the average light of the area that it covers.
/// Transparent areas, and areas outside the bitmap, are black.
void Scale(const Bitmap& bitmap, Fit fit, Canvas& canvas);

}  // namespace dotlight::effects
