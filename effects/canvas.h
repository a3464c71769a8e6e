#pragma once

#include <cstddef>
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
  [[nodiscard]] bool Overlaps(const Rect& other) const {
    return x < other.right() && other.x < right() && y < other.bottom() && other.y < bottom();
  }
  bool operator==(const Rect&) const = default;
};

/// The position of a canvas within a larger picture, of which the canvas shows only a part.
struct View {
  Size whole{};  ///< The larger picture's size. It is empty if the canvas is the whole picture.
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

  /// Changes the size and the view, and leaves the pixels' values unspecified. It allocates only if
  /// the canvas has never had this many pixels.
  void Reshape(Size size, View view = {}) {
    size_ = size;
    view_ = view;
    pixels_.resize(size.area());
  }

  /// Returns three bytes (red, green, blue) for each pixel. Any white is added to all three,
  /// and what is transparent is black.
  [[nodiscard]] std::string To8Bit(double gain = 1) const;

 private:
  Size size_;
  View view_;
  std::vector<Color> pixels_;
};

}  // namespace dotlight::effects
