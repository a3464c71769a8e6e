#include "config/pixel.h"

#include <algorithm>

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

}  // namespace dotlight::config
