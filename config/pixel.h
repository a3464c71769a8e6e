#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dotlight::config {

/// What a dot shows of its pixel. White in a pixel of its own is the pixel's luminance.
enum class Channel : std::uint8_t { kRed, kGreen, kBlue, kWhite };

/// The channel of each dot of a pixel, in the order of their sinks.
using ColorOrder = std::vector<Channel>;

/// Such as "red".
std::string_view Name(Channel channel);

/// Linear light, or factors on it, by `Channel`.
using Channels = std::array<float, 4>;

/// Which channels a pixel has.
enum class PixelKind : std::uint8_t { kMono, kRgb, kRgbw };

/// Shares a colour out among the dots of a pixel. White takes what the three have in common.
inline Channels Separate(float red, float green, float blue, PixelKind kind) {
  if (kind == PixelKind::kMono) {
    // Rec. 709 luminance, written so that grey comes through exactly.
    return {0, 0, 0, green + 0.2126F * (red - green) + 0.0722F * (blue - green)};
  }
  const float white = kind == PixelKind::kRgbw ? std::min({red, green, blue}) : 0;
  return {red - white, green - white, blue - white, white};
}

/// Reads "mono", or any order of the letters of "rgb" or "rgbw".
std::optional<ColorOrder> ParseColorOrder(std::string_view text);
std::string FormatColorOrder(const ColorOrder& order);

struct Led {
  std::size_t dot = 0;  ///< line * sinks + sink
  Channel channel = Channel::kRed;

  bool operator==(const Led&) const = default;
};

/// A place on the canvas, and the dots of one chip that show it.
struct Pixel {
  std::size_t x = 0;
  std::size_t y = 0;
  PixelKind kind = PixelKind::kRgb;
  std::vector<Led> leds;   ///< Never empty.
  std::size_t number = 0;  ///< Through all chips, from 0, as if they were one string.

  /// For one of its dots.
  [[nodiscard]] Channel ChannelOf(std::size_t dot) const {
    return std::ranges::find(leds, dot, &Led::dot)->channel;
  }

  bool operator==(const Pixel&) const = default;
};

}  // namespace dotlight::config
