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

/// A gradient of colours. They are blended in Oklab, so that equal steps look equal and the colours
/// between two stops do not turn dull.
class Palette {
 public:
  static constexpr std::size_t kMaxStops = 32;

  /// Takes one stop or more, as 0xRRGGBB, and spaces them evenly.
  explicit Palette(std::span<const std::uint32_t> stops);

  /// Returns the colour at a position from 0 to 1. A position outside that range is clamped.
  [[nodiscard]] Rgb At(double position) const {
    const double scaled = (position > 0 ? std::min(position, 1.0) : 0) * kSteps;
    const auto index = static_cast<unsigned>(std::min(static_cast<int>(scaled), kSteps - 1));
    return Mix(table_[index], table_[index + 1], scaled - index);
  }

  /// Returns the colour for a position that keeps growing. Each turn runs through the palette and
  /// back again, or only forwards if the first and last colours are the same.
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

/// Returns the built-in palettes, sorted by name.
std::span<const NamedPalette> BuiltInPalettes();

}  // namespace dotlight::effects
