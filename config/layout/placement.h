#pragma once

#include <cstddef>
#include <set>
#include <vector>

#include "config/pixel.h"

namespace dotlight::config {

/// How a chip's grid of lines and sinks lies on the canvas.
struct Layout {
  std::size_t x = 0;  ///< The top left corner, after rotating and flipping.
  std::size_t y = 0;
  unsigned quarter_turns = 0;  ///< Clockwise, before any flip.
  bool flip_x = false;
  bool flip_y = false;
  ColorOrder order{Channel::kRed, Channel::kGreen, Channel::kBlue};
  std::size_t columns = 0;       ///< Pixels to a row; 0 for as many as a line has.
  bool serpentine = false;       ///< Every second row runs backwards.
  std::set<std::size_t> gaps{};  ///< Places along the run that have no pixel.
  std::size_t step_x = 1;        ///< From one pixel to the next on the canvas.
  std::size_t step_y = 1;
};

/// Sinks left over at the end of a line belong to no pixel.
std::vector<Pixel> Place(const Layout& layout, std::size_t lines, std::size_t sinks);

}  // namespace dotlight::config
