#include "effects/palette.h"

#include <cmath>

namespace dotlight::effects {
namespace {

using Matrix = std::array<Rgb, 3>;

Rgb Apply(const Matrix& rows, Rgb vector) {
  const auto dot = [&](const Rgb& row) {
    return row.red * vector.red + row.green * vector.green + row.blue * vector.blue;
  };
  return {dot(rows[0]), dot(rows[1]), dot(rows[2])};
}

template <typename Function>
Rgb MapChannels(Rgb color, Function function) {
  return {function(color.red), function(color.green), function(color.blue)};
}

// Björn Ottosson's Oklab is a linear map of the cube roots of these cone responses. Blending the
// cube roots therefore gives the same result as blending in Oklab, without Oklab's second matrix.
constexpr Matrix kToCones{{{0.4122214708, 0.5363325363, 0.0514459929},
                           {0.2119034982, 0.6806995451, 0.1073969566},
                           {0.0883024619, 0.2817188376, 0.6299787005}}};
constexpr Matrix kFromCones{{{4.0767416621, -3.3077115913, 0.2309699292},
                             {-1.2684380046, 2.6097574011, -0.3413193965},
                             {-0.0041960863, -0.7034186147, 1.7076147010}}};

Rgb ToPerceptual(std::uint32_t stop) {
  return MapChannels(Apply(kToCones, MapChannels(Rgb::Hex(stop), ToLinear)),
                     [](double cone) { return std::cbrt(cone); });
}

Rgb FromPerceptual(Rgb roots) {
  return MapChannels(Apply(kFromCones, roots * roots * roots),
                     [](double light) { return FromLinear(std::clamp(light, 0.0, 1.0)); });
}

/// Blends the two of `count` evenly spaced values that `position` lies between.
template <typename Value>
Rgb Interpolate(std::size_t count, double position, Value value) {
  const double scaled =
      (position > 0 ? std::min(position, 1.0) : 0) * static_cast<double>(count - 1);
  const auto index = static_cast<std::size_t>(scaled);
  return Mix(value(index), value(std::min(index + 1, count - 1)),
             scaled - static_cast<double>(index));
}

}  // namespace

Palette::Palette(std::span<const std::uint32_t> stops) : closed_(stops.front() == stops.back()) {
  for (std::size_t i = 0; i < table_.size(); ++i) {
    const double position = static_cast<double>(i) / static_cast<double>(table_.size() - 1);
    table_[i] = FromPerceptual(Interpolate(
        stops.size(), position, [&](std::size_t stop) { return ToPerceptual(stops[stop]); }));
  }
}

std::span<const NamedPalette> BuiltInPalettes() {
  static const std::vector<NamedPalette> kPalettes{
      {"aurora", {0x33FF73, 0x00D9B3, 0x4D59FF, 0xE626E6}},
      {"autumn", {0x8C1400, 0xE64500, 0xFF9500, 0xFFD23C}},
      {"candy", {0xFF2D8C, 0xFFB3D9, 0x2DE1FF, 0xFFE14D, 0xFF2D8C}},
      {"citrus", {0xFF5A00, 0xFFC400, 0xC8FF00, 0x1ED760}},
      {"festive", {0xFF0A0A, 0xFFC850, 0x00D23C, 0xFFF0DC, 0xFF0A0A}},
      {"fire", {0x000000, 0x8C0A00, 0xFF4000, 0xFF940A, 0xFFE06B}},
      {"forest", {0x002810, 0x087828, 0x50C81E, 0xE1F064}},
      {"galaxy", {0x0A0032, 0x3C14B4, 0xC828C8, 0xFF8C96, 0xFFF0D2}},
      {"gold", {0xB44B00, 0xFF9B1E, 0xFFD278, 0xFFF5DC}},
      {"ice", {0x0032C8, 0x1E96FF, 0x96E6FF, 0xFFFFFF}},
      {"lagoon", {0x002850, 0x0078A0, 0x00DCC8, 0xDCFFF0}},
      {"lava", {0x1E0028, 0x960032, 0xFF3200, 0xFFB400}},
      {"meter", {0x00DC3C, 0x96F000, 0xFFC800, 0xFF1400}},
      {"neon", {0xFF00B4, 0x7828FF, 0x00C8FF, 0x00FF96}},
      {"ocean", {0x000A3C, 0x0032B4, 0x0096E6, 0x64F0FF}},
      {"pastel", {0xFF96AA, 0xFFDC8C, 0x96F0B4, 0x8CC8FF, 0xD2A0FF, 0xFF96AA}},
      {"rainbow", {0xFF0000, 0xFF8C00, 0xF0E600, 0x00FF1E, 0x00E6E6, 0x0A28FF, 0xDC00F0, 0xFF0000}},
      {"rose", {0x64001E, 0xE6145A, 0xFF7896, 0xFFDCD2}},
      {"sky", {0x0A50E6, 0x2882FF, 0xB4DCFF, 0xFFFFFF}},
      {"sunset", {0x00BFE6, 0x0D33D9, 0x590599, 0xF21480, 0xFF731A, 0xFFE066}},
  };
  return kPalettes;
}

}  // namespace dotlight::effects
