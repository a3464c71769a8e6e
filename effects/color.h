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

  constexpr Rgb operator+(const Rgb& other) const {
    return {red + other.red, green + other.green, blue + other.blue};
  }
  constexpr Rgb operator*(double gain) const { return {red * gain, green * gain, blue * gain}; }

  /// Clips each channel.
  [[nodiscard]] constexpr Color ToColor() const {
    const auto scale = [](double value) {
      return static_cast<std::uint16_t>(std::clamp(value * 65536, 0.0, 65535.0));
    };
    return {scale(red), scale(green), scale(blue)};
  }
};

}  // namespace dotlight::effects
