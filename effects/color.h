#pragma once

#include <algorithm>
#include <cstdint>

namespace dotlight::effects {

/// A colour as senders give it, before gamma, with 16 bits for each channel.
struct Color {
  std::uint16_t red = 0;
  std::uint16_t green = 0;
  std::uint16_t blue = 0;
  /// The level for white dots, if an RGBW sender gave one (`has_white`). Otherwise that level is
  /// computed from red, green and blue.
  std::uint16_t white = 0;
  bool has_white = false;
  /// How much of the layers below shows through, from 0 to 255. Only pictures set this.
  std::uint8_t transparency = 0;

  [[nodiscard]] constexpr double opacity() const { return 1 - transparency / 255.0; }

  /// Scales 8-bit channels so that 0 stays 0 and 255 becomes 65535.
  static constexpr Color From8Bit(std::uint8_t red, std::uint8_t green, std::uint8_t blue) {
    const auto widen = [](std::uint8_t value) { return static_cast<std::uint16_t>(value * 257); };
    return {widen(red), widen(green), widen(blue)};
  }

  bool operator==(const Color&) const = default;
};

/// A colour for arithmetic. Channels run from 0 to 1, but intermediate results may leave that
/// range.
struct Rgb {
  double red = 0;
  double green = 0;
  double blue = 0;

  /// Converts a value of the form 0xRRGGBB.
  static constexpr Rgb Hex(std::uint32_t value) {
    return {(value >> 16 & 0xFF) / 255.0, (value >> 8 & 0xFF) / 255.0, (value & 0xFF) / 255.0};
  }

  /// Converts a `Color`. Any white is added to red, green and blue.
  static constexpr Rgb Of(Color color) {
    const auto scale = [&](double value) { return (value + color.white) / 65535; };
    return {scale(color.red), scale(color.green), scale(color.blue)};
  }

  constexpr Rgb operator+(const Rgb& other) const {
    return {red + other.red, green + other.green, blue + other.blue};
  }
  constexpr Rgb operator*(const Rgb& other) const {
    return {red * other.red, green * other.green, blue * other.blue};
  }
  constexpr Rgb operator*(double gain) const { return {red * gain, green * gain, blue * gain}; }

  /// Converts to a `Color`, and clips each channel to its range. NaN becomes 0.
  [[nodiscard]] constexpr Color ToColor() const {
    const auto scale = [](double value) {
      return static_cast<std::uint16_t>(value > 0 ? std::min(value * 65536, 65535.0) : 0);
    };
    return {scale(red), scale(green), scale(blue)};
  }
};

inline constexpr Rgb kWhite{1, 1, 1};

constexpr Rgb Mix(Rgb from, Rgb to, double share) { return from * (1 - share) + to * share; }

/// Converts an sRGB value to linear light.
double ToLinear(double value);
/// Converts linear light to an sRGB value.
double FromLinear(double light);

/// Converts from HSV. `hue` is measured in turns of the colour wheel, starting at red.
Rgb Hsv(double hue, double saturation, double value);

}  // namespace dotlight::effects
