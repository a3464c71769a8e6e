#include "config/layout/xlights_matrix.h"

#include <algorithm>

namespace dotlight::config {
namespace {

/// Returns how far along its strand an LED lies. `fold` counts the strands of its string.
std::size_t PlaceAlong(const XlightsMatrix& matrix, std::size_t fold, std::size_t led,
                       std::size_t length) {
  if (matrix.alternate) return 2 * led < length ? 2 * led : 2 * (length - led) - 1;
  return matrix.zigzag && fold % 2 == 1 ? length - 1 - led : led;
}

}  // namespace

LedMap PlaceMatrix(const XlightsMatrix& matrix) {
  const std::size_t folds = std::min(matrix.strands_per_string, matrix.leds_per_string);
  CheckGrid({matrix.strings, matrix.leds_per_string});
  const std::size_t length = matrix.leds_per_string / folds;
  const std::size_t strands = matrix.strings * folds;
  LedMap map{matrix.vertical ? effects::Size{strands, length} : effects::Size{length, strands}, {}};
  for (std::size_t strand = 0; strand < strands; ++strand) {
    for (std::size_t led = 0; led < length; ++led) {
      const std::size_t along = PlaceAlong(matrix, strand % folds, led, length);
      const std::size_t x = matrix.vertical ? strand : along;
      const std::size_t y = matrix.vertical ? along : strand;
      // LEDs that are left over at the end of a string keep their numbers, and have no place.
      map.cells[strand / folds * matrix.leds_per_string + strand % folds * length + led] =
          (matrix.from_bottom ? map.size.height - 1 - y : y) * map.size.width +
          (matrix.from_right ? map.size.width - 1 - x : x);
    }
  }
  return map;
}

}  // namespace dotlight::config
