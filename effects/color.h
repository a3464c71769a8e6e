#pragma once

#include <algorithm>
#include <cstdint>

namespace dotlight::effects {

/// A colour as senders mean it, before gamma: 16 bits a channel.
struct Color {
  std::uint16_t red = 0;
  std::uint16_t green = 0;
  std::uint16_t blue = 0;
  /// A sender of RGBW says what white dots show. For any other colour, that is worked out.
  std::uint16_t white = 0;
  bool has_white = false;

  /// 0 stays 0 and 255 becomes 65535.
  static constexpr Color From8Bit(std::uint8_t red, std::uint8_t green, std::uint8_t blue) {
    const auto widen = [](std::uint8_t value) { return static_cast<std::uint16_t>(value * 257); };
    return {widen(red), widen(green), widen(blue)};
  }

  bool operator==(const Color&) const = default;
};

/// A colour being mixed. Channels run from 0 to 1, and may leave that range on the way.
struct Rgb {
  double red = 0;
  double green = 0;
  double blue = 0;

  /// From 0xRRGGBB.
  static constexpr Rgb Hex(std::uint32_t value) {
    return {(value >> 16 & 0xFF) / 255.0, (value >> 8 & 0xFF) / 255.0, (value & 0xFF) / 255.0};
  }

  /// Any white is added to the three.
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

  /// Clips each channel. What is not a number becomes 0.
  [[nodiscard]] constexpr Color ToColor() const {
    const auto scale = [](double value) {
      return static_cast<std::uint16_t>(value > 0 ? std::min(value * 65536, 65535.0) : 0);
    };
    return {scale(red), scale(green), scale(blue)};
  }
};

inline constexpr Rgb kWhite{1, 1, 1};

constexpr Rgb Mix(Rgb from, Rgb to, double share) { return from * (1 - share) + to * share; }

/// Between sRGB's values and linear light.
double ToLinear(double value);
double FromLinear(double light);

/// `hue` is in turns from red.
Rgb Hsv(double hue, double saturation, double value);

}  // namespace dotlight::effects
