#include "config/layout/led_map.h"

#include <algorithm>
#include <complex>
#include <vector>

#include "base/text.h"
#include "config/config.h"

namespace dotlight::config {

LedMap MakeLedMap(effects::Size size, const std::map<std::size_t, std::size_t>& leds) {
  if (leds.empty()) Refuse("it places no LED");
  std::map<std::size_t, std::vector<std::size_t>> cells_by_led;
  for (const auto& [cell, led] : leds) cells_by_led[led].push_back(cell);

  const auto point = [&](std::size_t cell) {
    const std::size_t row = cell / size.width;
    return std::complex(static_cast<double>(cell % size.width), static_cast<double>(row));
  };
  LedMap map{size, {}};
  for (const auto& [led, cells] : cells_by_led) {
    std::complex<double> centre;
    for (const std::size_t cell : cells) centre += point(cell) / static_cast<double>(cells.size());
    map.cells[led] = std::ranges::min(
        cells, {}, [&](std::size_t cell) { return std::norm(point(cell) - centre); });
  }
  return map;
}

void CheckGrid(effects::Size size) {
  if (size.width > kMaxCanvasPixels || size.height > kMaxCanvasPixels ||
      size.area() > kMaxCanvasPixels) {
    Refuse("its grid is {} by {}; the limit is {} pixels", size.width, size.height,
           kMaxCanvasPixels);
  }
}

}  // namespace dotlight::config
