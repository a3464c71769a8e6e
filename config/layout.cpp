#include "config/layout.h"

#include <algorithm>
#include <utility>

namespace dotlight::config {

std::string_view Name(Channel channel) {
  constexpr auto kNames = std::to_array<std::string_view>({"red", "green", "blue", "white"});
  return kNames[static_cast<std::size_t>(channel)];
}

std::optional<ColorOrder> ParseColorOrder(std::string_view text) {
  if (text == "mono") return ColorOrder{Channel::kWhite};

  constexpr std::string_view kLetters = "rgbw";
  if (text.size() < 3 || !std::ranges::is_permutation(text, kLetters.substr(0, text.size()))) {
    return std::nullopt;
  }
  ColorOrder order;
  for (const char letter : text) order.push_back(static_cast<Channel>(kLetters.find(letter)));
  return order;
}

std::string FormatColorOrder(const ColorOrder& order) {
  std::string letters;
  for (const Channel channel : order) letters += Name(channel).front();
  return order.size() == 1 ? "mono" : letters;
}

std::vector<Pixel> Place(const Layout& layout, std::size_t lines, std::size_t sinks) {
  const std::size_t per_line = sinks / layout.order.size();
  std::vector<Pixel> pixels;
  for (std::size_t line = 0; line < lines; ++line) {
    for (std::size_t index = 0; index < per_line; ++index) {
      std::size_t x = index;
      std::size_t y = line;
      std::size_t width = per_line;
      std::size_t height = lines;
      for (unsigned turn = 0; turn < layout.quarter_turns; ++turn) {
        y = std::exchange(x, height - 1 - y);
        std::swap(width, height);
      }
      pixels.push_back({.x = layout.x + (layout.flip_x ? width - 1 - x : x),
                        .y = layout.y + (layout.flip_y ? height - 1 - y : y),
                        .first_dot = line * sinks + index * layout.order.size()});
    }
  }
  return pixels;
}

}  // namespace dotlight::config
