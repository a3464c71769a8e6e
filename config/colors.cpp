#include "config/colors.h"

#include <boost/algorithm/string/split.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "effects/color.h"

namespace dotlight::config {
namespace {

/// Most of these are as in CSS. Green is at full level, as people expect of a light.
constexpr auto kNamedColors = std::to_array<std::pair<std::string_view, std::uint32_t>>({
    {"amber", 0xFFBF00},     {"aqua", 0x00FFFF},    {"black", 0x000000},     {"blue", 0x0000FF},
    {"brown", 0xA52A2A},     {"coral", 0xFF7F50},   {"crimson", 0xDC143C},   {"cyan", 0x00FFFF},
    {"fuchsia", 0xFF00FF},   {"gold", 0xFFD700},    {"gray", 0x808080},      {"green", 0x00FF00},
    {"grey", 0x808080},      {"hotpink", 0xFF69B4}, {"indigo", 0x4B0082},    {"lavender", 0xE6E6FA},
    {"lime", 0x00FF00},      {"magenta", 0xFF00FF}, {"maroon", 0x800000},    {"navy", 0x000080},
    {"olive", 0x808000},     {"orange", 0xFFA500},  {"orangered", 0xFF4500}, {"orchid", 0xDA70D6},
    {"pink", 0xFFC0CB},      {"purple", 0x800080},  {"red", 0xFF0000},       {"salmon", 0xFA8072},
    {"silver", 0xC0C0C0},    {"skyblue", 0x87CEEB}, {"teal", 0x008080},      {"tomato", 0xFF6347},
    {"turquoise", 0x40E0D0}, {"violet", 0xEE82EE},  {"warmwhite", 0xFFB46B}, {"white", 0xFFFFFF},
    {"yellow", 0xFFFF00},
});

std::vector<std::string> SplitAtCommas(std::string_view text) {
  std::vector<std::string> parts;
  boost::split(parts, text, [](char letter) { return letter == ','; });
  for (std::string& part : parts) part = Trim(part);
  return parts;
}

// Krystek's approximation gives a black body's place in the CIE 1960 diagram. That is converted to
// XYZ, then to sRGB, and then made as bright as it can be.
std::uint32_t WhiteOf(double kelvin) {
  const double t = kelvin;
  const double u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
                   (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
  // NOLINTNEXTLINE(modernize-use-std-numbers): the first number is near 1/π only by chance
  const double v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
                   (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
  const double x = 1.5 * u / v;
  const double z = (4 - u - 10 * v) / (2 * v);
  const std::array lights{3.2406 * x - 1.5372 - 0.4986 * z, -0.9689 * x + 1.8758 + 0.0415 * z,
                          0.0557 * x - 0.2040 + 1.0570 * z};
  std::uint32_t color = 0;
  for (const double light : lights) {
    const double level = effects::FromLinear(std::max(light, 0.0) / std::ranges::max(lights));
    color = color << 8 | static_cast<std::uint32_t>(std::lround(255 * level));
  }
  return color;
}

std::uint32_t ParseTriple(std::string_view text) {
  const std::vector<std::string> parts = SplitAtCommas(text);
  std::uint32_t color = 0;
  for (const std::string& part : parts) {
    const auto level = ParseInteger<std::uint32_t>(part);
    if (parts.size() != 3 || !level || *level > 255)
      Refuse("a colour with commas must be three numbers from 0 to 255, but is {}", Quote(text));
    color = color << 8 | *level;
  }
  return color;
}

}  // namespace

std::uint32_t ParseColor(std::string_view text) {
  text = Trim(text);
  if (text.find(',') != std::string_view::npos) return ParseTriple(text);
  const std::string_view digits = text.substr(text.starts_with('#') ? 1 : 0);
  if (const auto value = ParseInteger<std::uint32_t>(digits, 16)) {
    if (digits.size() == 6) return *value;
    if (digits.size() == 3 && text.starts_with('#'))
      return 0x11 * ((*value & 0xF00) << 8 | (*value & 0xF0) << 4 | (*value & 0xF));
  }
  if (const auto kelvin = ParseKelvin(text)) {
    if (*kelvin >= kMinKelvin && *kelvin <= kMaxKelvin) return WhiteOf(*kelvin);
    Refuse("a white must be from {}K to {}K, but is {}", kMinKelvin, kMaxKelvin, Quote(text));
  }
  std::string name = Lowercase(text);
  std::erase_if(name, [](char letter) { return letter == ' ' || letter == '-' || letter == '_'; });
  for (const auto& [known, color] : kNamedColors) {
    if (known == name) return color;
  }
  const std::string advice = Suggest(name, ColorNames());
  Refuse(
      "a colour must be a name, a white such as 2700K, three numbers such as 255,128,0, or six "
      "hexadecimal digits such as '#ff8000', but is {}{}",
      Quote(text), advice.starts_with("did you") ? "; " + advice : "");
}

std::vector<std::uint32_t> ParseColors(std::string_view text) {
  std::vector<std::uint32_t> colors;
  const std::vector<std::string> parts = SplitAtCommas(text);
  for (auto part = parts.begin(); part != parts.end();) {
    const bool triple =
        part->size() <= 3 && ParseInteger<std::uint32_t>(*part) && parts.end() - part >= 3;
    colors.push_back(ParseColor(triple ? part[0] + "," + part[1] + "," + part[2] : *part));
    part += triple ? 3 : 1;
  }
  return colors;
}

std::optional<double> ParseKelvin(std::string_view text) {
  text = Trim(text);
  if (!text.ends_with('K') && !text.ends_with('k')) return std::nullopt;
  return ParseInteger<std::uint32_t>(Trim(text.substr(0, text.size() - 1)));
}

std::string FormatColor(std::uint32_t color) { return fmt::format("#{:06x}", color); }

std::vector<std::string_view> ColorNames() {
  std::vector<std::string_view> names;
  names.reserve(kNamedColors.size());
  for (const auto& entry : kNamedColors) names.push_back(entry.first);
  return names;
}

}  // namespace dotlight::config
