#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace dotlight::config {

/// What a dot shows of its pixel. White in a pixel of its own is the pixel's luminance.
enum class Channel : std::uint8_t { kRed, kGreen, kBlue, kWhite };

/// The channel of each dot of a pixel, in the order of their sinks.
using ColorOrder = std::vector<Channel>;

/// Reads "mono", or any order of the letters of "rgb" or "rgbw".
std::optional<ColorOrder> ParseColorOrder(std::string_view text);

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
