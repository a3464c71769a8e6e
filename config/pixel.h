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

/// The part of its pixel's colour that a dot shows. In a mono pixel, white shows the luminance.
enum class Channel : std::uint8_t { kRed, kGreen, kBlue, kWhite };

/// The channel of each dot of a pixel, in the order of their sinks.
using ColorOrder = std::vector<Channel>;

/// Returns the channel's name, such as "red".
std::string_view Name(Channel channel);

/// Linear light levels, or gains for them, indexed by `Channel`.
using Channels = std::array<float, 4>;

/// Which channels a pixel has.
enum class PixelKind : std::uint8_t { kMono, kRgb, kRgbw };

/// Splits a colour among the dots of a pixel. In an RGBW pixel, white takes the part that red,
/// green and blue have in common.
inline Channels SplitColor(float red, float green, float blue, PixelKind kind) {
  if (kind == PixelKind::kMono) {
    // This is Rec. 709 luminance, rearranged so that a grey keeps its exact value.
    return {0, 0, 0, green + 0.2126F * (red - green) + 0.0722F * (blue - green)};
  }
  const float white = kind == PixelKind::kRgbw ? std::min({red, green, blue}) : 0;
  return {red - white, green - white, blue - white, white};
}

/// Reads "mono", or any order of the letters of "rgb" or "rgbw".
std::optional<ColorOrder> ParseColorOrder(std::string_view text);
std::string FormatColorOrder(const ColorOrder& order);

struct Led {
  std::size_t dot = 0;  ///< The dot's index, which is line * sinks + sink.
  Channel channel = Channel::kRed;

  bool operator==(const Led&) const = default;
};

/// A position on the canvas, and the dots of one chip that show it.
struct Pixel {
  std::size_t x = 0;
  std::size_t y = 0;
  PixelKind kind = PixelKind::kRgb;
  std::vector<Led> leds;  ///< A pixel always has at least one LED.
  /// The pixel's index from 0, as if the pixels of all chips formed one LED string.
  std::size_t number = 0;

  /// Returns the channel of `dot`, which must belong to this pixel.
  [[nodiscard]] Channel ChannelOf(std::size_t dot) const {
    return std::ranges::find(leds, dot, &Led::dot)->channel;
  }

  bool operator==(const Pixel&) const = default;
};

}  // namespace dotlight::config
