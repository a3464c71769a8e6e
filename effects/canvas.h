#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "effects/color.h"

namespace dotlight::effects {

struct Size {
  std::size_t width = 0;
  std::size_t height = 0;

  [[nodiscard]] std::size_t area() const { return width * height; }
  bool operator==(const Size&) const = default;
};

struct Rect {
  std::size_t x = 0;
  std::size_t y = 0;
  Size size;

  [[nodiscard]] std::size_t right() const { return x + size.width; }
  [[nodiscard]] std::size_t bottom() const { return y + size.height; }

  [[nodiscard]] bool Contains(const Rect& other) const {
    return x <= other.x && y <= other.y && other.right() <= right() && other.bottom() <= bottom();
  }
  [[nodiscard]] bool Touches(const Rect& other) const {
    return x < other.right() && other.x < right() && y < other.bottom() && other.y < bottom();
  }
  bool operator==(const Rect&) const = default;
};

/// Where a canvas lies in a larger picture, of which it shows only its own part.
struct View {
  Size whole{};  ///< Empty if the canvas is all of it.
  std::size_t x = 0;
  std::size_t y = 0;

  bool operator==(const View&) const = default;
};

/// The rectangle that sources draw on, row by row from the top left. It starts black.
class Canvas {
 public:
  Canvas() = default;
  explicit Canvas(Size size, View view = {}) : size_(size), view_(view), pixels_(size.area()) {}

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] View view() const { return view_.whole.area() == 0 ? View{size_} : view_; }
  [[nodiscard]] std::span<Color> pixels() { return pixels_; }
  [[nodiscard]] std::span<const Color> pixels() const { return pixels_; }

  [[nodiscard]] std::span<Color> Row(std::size_t y) {
    return pixels().subspan(y * size_.width, size_.width);
  }

  /// Allocates only for more pixels than it has ever had. What they then hold is not defined.
  void Reshape(Size size, View view = {}) {
    size_ = size;
    view_ = view;
    pixels_.resize(size.area());
  }

  /// Three bytes to a pixel, with any white added to them.
  [[nodiscard]] std::string To8Bit(double gain = 1) const;

 private:
  Size size_;
  View view_;
  std::vector<Color> pixels_;
};

}  // namespace dotlight::effects
