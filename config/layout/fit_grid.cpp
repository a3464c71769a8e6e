#include "config/layout/fit_grid.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "config/config.h"

namespace dotlight::config {
namespace {

using effects::Size;

/// A grid has at least this many cells for each LED, so that the shape is kept.
constexpr double kMinCellsPerLed = 4;

Size Scaled(Size size, double scale) {
  const auto side = [&](std::size_t length) {
    return static_cast<std::size_t>(std::ceil(static_cast<double>(length) * scale));
  };
  return {side(size.width), side(size.height)};
}

std::size_t ScaledCell(std::size_t cell, Size from, Size to) {
  const auto scale = [](std::uint64_t at, std::uint64_t length, std::uint64_t new_length) {
    return static_cast<std::size_t>(at * new_length / length);
  };
  return scale(cell / from.width, from.height, to.height) * to.width +
         scale(cell % from.width, from.width, to.width);
}

bool KeepsApart(const std::map<std::size_t, std::size_t>& cells, Size from, Size to) {
  std::vector<bool> taken(to.area());
  return std::ranges::none_of(cells, [&](const auto& entry) {
    auto cell = taken[ScaledCell(entry.first, from, to)];
    const bool was_taken = cell;
    cell = true;
    return was_taken;
  });
}

/// Returns the free cell that is the fewest steps from `cell`.
std::size_t NearestFree(std::size_t cell, Size size, const std::vector<bool>& taken) {
  const auto [width, height] =
      std::pair(static_cast<long>(size.width), static_cast<long>(size.height));
  const long column = static_cast<long>(cell) % width;
  const long row = static_cast<long>(cell) / width;
  for (long steps = 0;; ++steps) {
    for (long y = std::max(row - steps, 0L); y <= std::min(row + steps, height - 1); ++y) {
      // On a narrow grid, the rows in the middle have no cell at this distance.
      if (y < row && steps - (row - y) >= width) y = row + steps - width + 1;
      if (y >= height) break;
      const long across = steps - std::abs(y - row);
      for (const long x : {column - across, column + across}) {
        const auto candidate = static_cast<std::size_t>(y * width + x);
        if (x >= 0 && x < width && !taken[candidate]) return candidate;
      }
    }
  }
}

}  // namespace

// A small canvas is quick to draw, so the grid grows only until no two LEDs fall into one cell. If
// even the largest canvas is too coarse for that, some LEDs move to a cell nearby.
LedMap FitToCanvas(LedMap map) {
  if (map.size.area() <= kMaxCanvasPixels) return map;
  std::map<std::size_t, std::size_t> new_cells;
  for (const auto& [led, cell] : map.cells) new_cells[cell] = 0;

  constexpr double kGrowth = 1.03;
  double scale = 1 / static_cast<double>(std::max(map.size.width, map.size.height));
  const auto suffices = [&](Size size) {
    return static_cast<double>(size.area()) >=
               kMinCellsPerLed * static_cast<double>(new_cells.size()) &&
           KeepsApart(new_cells, map.size, size);
  };
  while (!suffices(Scaled(map.size, scale)) &&
         Scaled(map.size, scale * kGrowth).area() <= kMaxCanvasPixels)
    scale *= kGrowth;

  const Size size = Scaled(map.size, scale);
  std::vector<bool> taken(size.area());
  for (auto& [cell, new_cell] : new_cells) {
    new_cell = NearestFree(ScaledCell(cell, map.size, size), size, taken);
    taken[new_cell] = true;
  }
  for (auto& [led, cell] : map.cells) cell = new_cells.at(cell);
  map.size = size;
  return map;
}

}  // namespace dotlight::config
