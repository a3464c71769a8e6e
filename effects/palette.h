#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "effects/color.h"

namespace dotlight::effects {

/// A run of colours, blended in Oklab so that equal steps look equal and none passes through mud.
class Palette {
 public:
  static constexpr std::size_t kMaxStops = 32;

  /// Takes one stop or more, as 0xRRGGBB, and spaces them evenly.
  explicit Palette(std::span<const std::uint32_t> stops);

  /// From 0 to 1; beyond those, the colour at the end.
  [[nodiscard]] Rgb At(double position) const;

  /// For a position that goes round and round: there and back, unless the ends are alike.
  [[nodiscard]] Rgb Cycle(double turns) const;

 private:
  std::array<Rgb, 257> table_;
  bool closed_;
};

struct NamedPalette {
  std::string_view name;
  std::vector<std::uint32_t> stops;
};

/// Sorted by name.
std::span<const NamedPalette> BuiltInPalettes();

}  // namespace dotlight::effects
