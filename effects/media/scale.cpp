#include "effects/media/scale.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace dotlight::effects {
namespace {

/// The interval that one canvas pixel covers along one axis of the bitmap. `from` and `to` are its
/// exact ends. `first` and `end` bound the bitmap pixels that it touches.
struct Footprint {
  double from;
  double to;
  std::size_t first;
  std::size_t end;

  Footprint(std::size_t pixel, std::size_t pixels, std::size_t side, double step)
      : from(static_cast<double>(side) / 2 +
             (static_cast<double>(pixel) - static_cast<double>(pixels) / 2) * step),
        to(from + step),
        first(static_cast<std::size_t>(std::clamp(from, 0.0, static_cast<double>(side)))),
        end(static_cast<std::size_t>(std::clamp(std::ceil(to), 0.0, static_cast<double>(side)))) {}

  /// Returns the fraction of the interval that the bitmap pixel `at` fills.
  [[nodiscard]] double Share(std::size_t at) const {
    return (std::min(static_cast<double>(at) + 1, to) - std::max(static_cast<double>(at), from)) /
           (to - from);
  }
};

/// Returns the linear light of a pixel. `x` and `y` refer to the bitmap after it is turned upright.
Rgb LinearLight(const Bitmap& bitmap, std::size_t x, std::size_t y) {
  static const auto kLinear = [] {
    std::array<double, 256> table{};
    for (std::size_t value = 0; value < table.size(); ++value)
      table[value] = ToLinear(static_cast<double>(value) / 255);
    return table;
  }();
  const unsigned orientation = bitmap.orientation;
  if (orientation >= 5) std::swap(x, y);
  if (orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8)
    x = bitmap.size.width - 1 - x;
  if (orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7)
    y = bitmap.size.height - 1 - y;
  const auto pixel = bitmap.rgba.subspan(4 * (y * bitmap.size.width + x), 4);
  return Rgb{kLinear[pixel[0]], kLinear[pixel[1]], kLinear[pixel[2]]} * (pixel[3] / 255.0);
}

}  // namespace

void Scale(const Bitmap& bitmap, Fit fit, Canvas& canvas) {
  const auto [size, left, top] = canvas.view();
  const Size upright =
      bitmap.orientation >= 5 ? Size{bitmap.size.height, bitmap.size.width} : bitmap.size;
  double step_x = static_cast<double>(upright.width) / static_cast<double>(size.width);
  double step_y = static_cast<double>(upright.height) / static_cast<double>(size.height);
  if (fit != Fit::kStretch)
    step_x = step_y = fit == Fit::kContain ? std::max(step_x, step_y) : std::min(step_x, step_y);

  for (std::size_t row = 0; row < canvas.size().height; ++row) {
    const Footprint rows(top + row, size.height, upright.height, step_y);
    for (std::size_t column = 0; column < canvas.size().width; ++column) {
      const Footprint columns(left + column, size.width, upright.width, step_x);
      Rgb light;
      for (std::size_t y = rows.first; y < rows.end; ++y) {
        for (std::size_t x = columns.first; x < columns.end; ++x) {
          light = light + LinearLight(bitmap, x, y) * (rows.Share(y) * columns.Share(x));
        }
      }
      canvas.Row(row)[column] =
          Rgb{FromLinear(light.red), FromLinear(light.green), FromLinear(light.blue)}.ToColor();
    }
  }
}

}  // namespace dotlight::effects
