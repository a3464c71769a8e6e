#include "effects/media/scale.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace dotlight::effects {
namespace {

/// One axis of a picture, and the part of it that one pixel of the canvas covers.
struct Stretch {
  double from;
  double to;
  std::size_t first;
  std::size_t end;

  Stretch(std::size_t pixel, std::size_t pixels, std::size_t side, double step)
      : from(static_cast<double>(side) / 2 +
             (static_cast<double>(pixel) - static_cast<double>(pixels) / 2) * step),
        to(from + step),
        first(static_cast<std::size_t>(std::clamp(from, 0.0, static_cast<double>(side)))),
        end(static_cast<std::size_t>(std::clamp(std::ceil(to), 0.0, static_cast<double>(side)))) {}

  [[nodiscard]] double Share(std::size_t at) const {
    return (std::min(static_cast<double>(at) + 1, to) - std::max(static_cast<double>(at), from)) /
           (to - from);
  }
};

/// The light of a pixel of the picture, once that is upright.
Rgb Light(const Bitmap& bitmap, std::size_t x, std::size_t y) {
  static const auto kLinear = [] {
    std::array<double, 256> table{};
    for (std::size_t value = 0; value < table.size(); ++value)
      table[value] = ToLinear(static_cast<double>(value) / 255);
    return table;
  }();
  const unsigned turn = bitmap.orientation;
  if (turn >= 5) std::swap(x, y);
  if (turn == 2 || turn == 3 || turn == 7 || turn == 8) x = bitmap.size.width - 1 - x;
  if (turn == 3 || turn == 4 || turn == 6 || turn == 7) y = bitmap.size.height - 1 - y;
  const auto pixel = bitmap.rgba.subspan(4 * (y * bitmap.size.width + x), 4);
  return Rgb{kLinear[pixel[0]], kLinear[pixel[1]], kLinear[pixel[2]]} * (pixel[3] / 255.0);
}

}  // namespace

void Scale(const Bitmap& bitmap, Fit fit, Canvas& canvas) {
  const auto [size, left, top] = canvas.view();
  const Size upright =
      bitmap.orientation >= 5 ? Size{bitmap.size.height, bitmap.size.width} : bitmap.size;
  double across = static_cast<double>(upright.width) / static_cast<double>(size.width);
  double down = static_cast<double>(upright.height) / static_cast<double>(size.height);
  if (fit != Fit::kStretch)
    across = down = fit == Fit::kContain ? std::max(across, down) : std::min(across, down);

  for (std::size_t row = 0; row < canvas.size().height; ++row) {
    const Stretch rows(top + row, size.height, upright.height, down);
    for (std::size_t column = 0; column < canvas.size().width; ++column) {
      const Stretch columns(left + column, size.width, upright.width, across);
      Rgb light;
      for (std::size_t y = rows.first; y < rows.end; ++y) {
        for (std::size_t x = columns.first; x < columns.end; ++x) {
          light = light + Light(bitmap, x, y) * (rows.Share(y) * columns.Share(x));
        }
      }
      canvas.Row(row)[column] =
          Rgb{FromLinear(light.red), FromLinear(light.green), FromLinear(light.blue)}.ToColor();
    }
  }
}

}  // namespace dotlight::effects
