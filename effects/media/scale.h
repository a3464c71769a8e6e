#pragma once

#include <cstdint>
#include <span>

#include "effects/canvas.h"

namespace dotlight::effects {

/// What is done with a picture whose shape is not its zone's.
enum class Fit : std::uint8_t { kContain, kCover, kStretch };

struct Bitmap {
  Size size;
  std::span<const std::uint8_t> rgba;  ///< Row by row.
  unsigned orientation = 1;            ///< As Exif numbers them.
};

/// Each pixel gets the average light of the part of the picture that it covers. What is
/// transparent, or beside the picture, is black.
void Scale(const Bitmap& bitmap, Fit fit, Canvas& canvas);

}  // namespace dotlight::effects
