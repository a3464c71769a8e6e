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

/// Shares a colour out among the dots of a pixel. White takes what the three have in common.
inline Channels Separate(float red, float green, float blue, const ColorOrder& order) {
  if (order.size() == 1) {
    // Rec. 709 luminance, written so that grey comes through exactly.
    return {0, 0, 0, green + 0.2126F * (red - green) + 0.0722F * (blue - green)};
  }
  const float white = order.size() == 4 ? std::min({red, green, blue}) : 0;
  return {red - white, green - white, blue - white, white};
}

/// Reads "mono", or any order of the letters of "rgb" or "rgbw".
std::optional<ColorOrder> ParseColorOrder(std::string_view text);
std::string FormatColorOrder(const ColorOrder& order);

/// How a chip's grid of lines and sinks lies on the canvas.
struct Layout {
  std::size_t x = 0;  ///< The top left corner, after rotating and flipping.
  std::size_t y = 0;
  unsigned quarter_turns = 0;  ///< Clockwise, before any flip.
  bool flip_x = false;
  bool flip_y = false;
  ColorOrder order{Channel::kRed, Channel::kGreen, Channel::kBlue};
};

/// A place on the canvas, and the first of the neighbouring dots that show it.
struct Pixel {
  std::size_t x = 0;
  std::size_t y = 0;
  std::size_t first_dot = 0;  ///< line * sinks + sink

  bool operator==(const Pixel&) const = default;
};

/// Sinks left over at the end of a line belong to no pixel.
std::vector<Pixel> Place(const Layout& layout, std::size_t lines, std::size_t sinks);

}  // namespace dotlight::config
