#pragma once

#include <cstddef>
#include <set>
#include <vector>

#include "config/pixel.h"

namespace dotlight::config {

/// How a chip's grid of lines and sinks lies on the canvas.
struct Layout {
  std::size_t x = 0;  ///< `x` and `y` give the top left corner, after rotating and flipping.
  std::size_t y = 0;
  unsigned quarter_turns = 0;  ///< The clockwise rotation, applied before any flip.
  bool flip_x = false;
  bool flip_y = false;
  ColorOrder order{Channel::kRed, Channel::kGreen, Channel::kBlue};
  /// The number of pixels in a row. 0 selects as many as one scan line has.
  std::size_t columns = 0;
  bool serpentine = false;       ///< Every second row runs backwards.
  std::set<std::size_t> gaps{};  ///< The positions in the pixel sequence that are left empty.
  std::size_t step_x = 1;        ///< The distance between neighbouring pixels on the canvas.
  std::size_t step_y = 1;
};

/// Returns the pixels of a chip with the given lines and sinks. Sinks that are left over at the end
/// of a line belong to no pixel.
std::vector<Pixel> Place(const Layout& layout, std::size_t lines, std::size_t sinks);

}  // namespace dotlight::config
