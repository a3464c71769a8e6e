#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "effects/color.h"
#include "effects/shapes.h"

namespace dotlight::effects {

/// A run of colours, blended in Oklab so that equal steps look equal and none passes through mud.
class Palette {
 public:
  static constexpr std::size_t kMaxStops = 32;

  /// Takes one stop or more, as 0xRRGGBB, and spaces them evenly.
  explicit Palette(std::span<const std::uint32_t> stops);

  /// From 0 to 1; beyond those, the colour at the end.
  [[nodiscard]] Rgb At(double position) const {
    const double scaled = (position > 0 ? std::min(position, 1.0) : 0) * kSteps;
    const auto index = static_cast<unsigned>(std::min(static_cast<int>(scaled), kSteps - 1));
    return Mix(table_[index], table_[index + 1], scaled - index);
  }

  /// For a position that goes round and round: there and back, unless the ends are alike.
  [[nodiscard]] Rgb Cycle(double turns) const {
    return At(closed_ ? Fraction(turns) : Zigzag(turns));
  }

 private:
  static constexpr int kSteps = 256;

  std::array<Rgb, kSteps + 1> table_;
  bool closed_;
};

struct NamedPalette {
  std::string_view name;
  std::vector<std::uint32_t> stops;
};

/// Sorted by name.
std::span<const NamedPalette> BuiltInPalettes();

}  // namespace dotlight::effects
