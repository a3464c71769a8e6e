#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "effects/canvas.h"
#include "effects/picture.h"

namespace dotlight::effects {

/// Scales a bitmap to a canvas without holding the bitmap. Its rows may come in any order. Each
/// pixel of the canvas gets the average light of the area that it covers. The bitmap's edges lie on
/// whole pixels, and the areas outside it are transparent. An enlarged bitmap stays sharp.
class Scaler {
 public:
  /// The columns of a row that are given: `first`, and then every `step`th one.
  struct Columns {
    std::size_t first;
    std::size_t step;
  };

  /// Returns about how much memory a scaler takes.
  static std::size_t Bytes(Size canvas) { return 80 * canvas.area(); }

  /// `orientation` is the bitmap's Exif orientation, in which 1 is upright.
  Scaler(Size bitmap, Size canvas, Fit fit, View view = {}, unsigned orientation = 1);

  /// Returns how many pixels of the bitmap lie along the shorter side of one pixel of the canvas.
  [[nodiscard]] double step() const { return step_; }

  /// Returns a factor by which the decoder must shrink the bitmap itself. It is a power of two from
  /// `least` to 8. Call this at most once, before any row is added.
  unsigned ChooseShrinkage(unsigned least = 1);

  /// Adds pixels of the bitmap's row `y`, as red, green, blue and alpha. `Sample` has 8 or 16 bits.
  template <typename Sample>
  void AddRow(std::size_t y, std::span<const Sample> rgba, Columns columns = {0, 1});

  /// Returns the canvas, and starts again for the next frame.
  const Canvas& Finish();

 private:
  /// The interval that one column or row of the canvas covers, along one axis of the bitmap.
  struct Footprint {
    double from;
    double to;
    double weight;       ///< The part of the canvas's pixel that one unit of the interval fills.
    std::size_t offset;  ///< The column or row's part of an index into `light_`.

    /// Returns the part of the canvas's pixel that the bitmap's pixel `at` fills.
    [[nodiscard]] double Share(std::size_t at) const;
  };

  Canvas canvas_;
  double step_ = 0;
  /// The footprints across the bitmap's rows, and down its columns. Both are in rising order.
  std::vector<Footprint> across_;
  std::vector<Footprint> down_;
  std::vector<Rgb> light_;
  std::vector<double> opacity_;
};

}  // namespace dotlight::effects
