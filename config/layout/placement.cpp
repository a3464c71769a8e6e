#include "config/layout/placement.h"

#include <utility>

namespace dotlight::config {

std::vector<Pixel> Place(const Layout& layout, std::size_t lines, std::size_t sinks) {
  const std::size_t dots = layout.order.size();
  const std::size_t per_line = sinks / dots;
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cells.size() < lines * per_line; ++cell) {
    if (!layout.gaps.contains(cell)) cells.push_back(cell);
  }
  const std::size_t columns = layout.columns == 0 ? per_line : layout.columns;
  const PixelKind colored = dots == 4 ? PixelKind::kRgbw : PixelKind::kRgb;

  std::vector<Pixel> pixels;
  for (const std::size_t cell : cells) {
    std::size_t width = columns;
    std::size_t height = cells.back() / columns + 1;
    std::size_t y = cell / columns;
    std::size_t x = layout.serpentine && y % 2 == 1 ? columns - 1 - cell % columns : cell % columns;
    for (unsigned turn = 0; turn < layout.quarter_turns; ++turn) {
      y = std::exchange(x, height - 1 - y);
      std::swap(width, height);
    }
    std::size_t dot = pixels.size() / per_line * sinks + pixels.size() % per_line * dots;
    pixels.push_back({.x = layout.x + layout.step_x * (layout.flip_x ? width - 1 - x : x),
                      .y = layout.y + layout.step_y * (layout.flip_y ? height - 1 - y : y),
                      .kind = dots == 1 ? PixelKind::kMono : colored,
                      .leds = {}});
    for (const Channel channel : layout.order) pixels.back().leds.push_back({dot++, channel});
  }
  return pixels;
}

}  // namespace dotlight::config
