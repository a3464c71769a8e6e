#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <string_view>

#include "effects/canvas.h"
#include "effects/parameter.h"
#include "effects/shapes.h"
#include "effects/sound/sound.h"

namespace dotlight::effects {

/// The time at which a picture will be shown, and the sound at that time.
struct Moment {
  double seconds = 0;      ///< The effect's own time.
  double time_of_day = 0;  ///< Seconds since local midnight.
  int day = 0;             ///< The local date, in days since 1 January 1970.
  Sound sound{};

  /// `local_time` is in seconds since the local midnight of day 0.
  static Moment At(double seconds, double local_time, const Sound& sound) {
    const double day = std::floor(local_time / 86'400);
    return {seconds, local_time - 86'400 * day, static_cast<int>(day), sound};
  }
};

/// The centre of a pixel, as a shader sees it.
struct Point {
  /// The position from the top left, in units of `Frame::unit`. The unit grows with the canvas and
  /// with the `size` parameter, so that a pattern keeps its proportions on a badge, a wall or a
  /// strip. A square canvas is one unit wide.
  double x = 0;
  double y = 0;
  double across = 0;  ///< 0 at the left edge, 1 at the right.
  double height = 0;  ///< 0 at the bottom edge, 1 at the top.
  double along = 0;   ///< The position along the longer side, from 0 to 1.
  double column = 0;  ///< `column` and `row` count pixels from 0.
  double row = 0;
  /// The offset from the picture's centre, where 1 is half of the longer side.
  double dx = 0;
  double dy = 0;

  [[nodiscard]] double radius() const { return std::sqrt(dx * dx + dy * dy); }
  /// Returns the angle around the centre in turns, from -0.5 to 0.5.
  [[nodiscard]] double angle() const { return std::atan2(dy, dx) / kTurn; }
};

/// One picture being drawn: the canvas, the time, and the effect's parameters. Nothing allocates.
class Frame {
 public:
  /// All arguments must outlive the frame.
  Frame(Canvas& canvas, const Moment& moment, std::span<const Parameter> parameters,
        std::span<const Value> values);

  const double seconds;
  const double time_of_day;
  const int day;
  const Sound& sound;
  /// The whole picture's width. `width`, `height`, `unit` and `length` are all in pixels.
  const double width;
  const double height;

  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double length() const { return std::max(width, height); }
  /// Returns the `size` parameter, or 1 if the effect has none.
  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] const Palette& palette() const { return *palette_; }

  /// Returns the value of a parameter, which the effect must declare. It searches by name, so call
  /// it outside loops.
  [[nodiscard]] const Value& operator[](std::string_view name) const;

  /// Returns a random value for three whole numbers. `Random`, `Noise` and `Fractal` all return 0
  /// to 1, and depend only on their arguments and the `seed` parameter.
  [[nodiscard]] double Random(double a, double b = 0, double c = 0) const {
    return Hash(a, b, c + 7919 * seed_);
  }
  /// Returns smooth noise with about one feature in each unit of distance.
  [[nodiscard]] double Noise(double x, double y) const { return SmoothNoise(x, y, seed_); }
  /// Returns `Noise` with finer detail added. The detail moves across it as `drift` changes.
  [[nodiscard]] double Fractal(double x, double y, double drift) const {
    return 0.6 * Noise(x, y) + 0.28 * Noise(2.1 * x + drift + 40, 2.1 * y) +
           0.12 * Noise(4.3 * x, 4.3 * y - drift + 80);
  }

  void Fill(Rgb color) { std::ranges::fill(canvas_.pixels(), color.ToColor()); }

  /// Sets every pixel to the `Rgb` that `shader(Point)` returns.
  template <typename Shader>
  void Shade(Shader shader) {
    ShadeLines(Line::kRow, [&](Point /*first*/) { return std::ref(shader); });
  }

  enum class Line : std::uint8_t { kRow, kColumn };

  /// Sets every pixel as `Shade` does, but lets a whole row or column share some work. `prepare`
  /// takes the first point of each line, and returns the shader for that line.
  template <typename Prepare>
  void ShadeLines(Line kind, Prepare prepare) {
    const auto [columns, rows] = canvas_.size();
    const bool by_row = kind == Line::kRow;
    const std::span pixels = canvas_.pixels();
    for (std::size_t line = 0; line < (by_row ? rows : columns); ++line) {
      auto shader = prepare(by_row ? At(0, line) : At(line, 0));
      for (std::size_t step = 0; step < (by_row ? columns : rows); ++step) {
        const std::size_t column = by_row ? step : line;
        const std::size_t row = by_row ? line : step;
        pixels[row * columns + column] = shader(At(column, row)).ToColor();
      }
    }
  }

  /// Adds a soft round light. Its position and radius are in pixels. A very small radius is
  /// enlarged, so that the light does not flicker as it moves between pixels.
  void Glow(double x, double y, double radius, Rgb color);

 private:
  [[nodiscard]] Point At(std::size_t column, std::size_t row) const {
    const double x = static_cast<int>(view_.x + column) + 0.5;
    const double y = static_cast<int>(view_.y + row) + 0.5;
    const double half = length() / 2;
    return {x / unit_,
            y / unit_,
            x / width,
            1 - y / height,
            width >= height ? x / width : y / height,
            x - 0.5,
            y - 0.5,
            (x - width / 2) / half,
            (y - height / 2) / half};
  }

  [[nodiscard]] const Value* Find(std::string_view name) const;

  Canvas& canvas_;
  View view_;
  std::span<const Parameter> parameters_;
  std::span<const Value> values_;
  double size_ = 1;
  double unit_ = 1;
  double seed_ = 0;
  const Palette* palette_ = nullptr;
};

}  // namespace dotlight::effects
