#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "effects/canvas.h"

namespace dotlight::effects {

/// The centre of a pixel, as a shader sees it.
struct Point {
  /// From the top left, in a unit that grows with the canvas, so that a pattern keeps its
  /// proportions on a badge, a wall or a strip. A square canvas is one unit wide.
  double x = 0;
  double y = 0;
  double height = 0;  ///< 0 at the bottom edge, 1 at the top.
};

/// Sets every pixel to `shader(Point)`, an `Rgb`.
template <typename Shader>
void Shade(Canvas& canvas, Shader shader) {
  const Size size = canvas.size();
  const double unit = std::max(std::sqrt(static_cast<double>(size.area())), 8.0);
  auto pixel = canvas.pixels().begin();
  for (std::size_t row = 0; row < size.height; ++row) {
    const double y = static_cast<double>(row) + 0.5;
    for (std::size_t column = 0; column < size.width; ++column) {
      const double x = static_cast<double>(column) + 0.5;
      const Point point{x / unit, y / unit, 1 - y / static_cast<double>(size.height)};
      *pixel++ = shader(point).ToColor();
    }
  }
}

/// Smooth noise from 0 to 1, with about one feature to a unit.
double Noise(double x, double y);

/// The colour at `position`, 0 to 1, among two or more evenly spaced stops.
Rgb Gradient(std::span<const Rgb> stops, double position);

}  // namespace dotlight::effects
