#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "effects/color.h"

namespace dotlight::effects {

struct Size {
  std::size_t width = 0;
  std::size_t height = 0;

  [[nodiscard]] std::size_t area() const { return width * height; }
  bool operator==(const Size&) const = default;
};

/// The rectangle that sources draw on, row by row from the top left. It starts black.
class Canvas {
 public:
  Canvas() = default;
  explicit Canvas(Size size) : size_(size), pixels_(size.area()) {}

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] std::span<Color> pixels() { return pixels_; }
  [[nodiscard]] std::span<const Color> pixels() const { return pixels_; }

  /// `rgb` holds three bytes for every pixel.
  void Fill8Bit(std::span<const std::uint8_t> rgb) {
    for (std::size_t i = 0; i < pixels_.size(); ++i) {
      pixels_[i] = Color::From8Bit(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]);
    }
  }

 private:
  Size size_;
  std::vector<Color> pixels_;
};

}  // namespace dotlight::effects
