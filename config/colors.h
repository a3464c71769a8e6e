#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Reads colours as people write them. A colour's value is 0xRRGGBB. A text that is no colour
/// throws `std::invalid_argument`, with a message for the user.
namespace dotlight::config {

inline constexpr double kMinKelvin = 1000;
inline constexpr double kMaxKelvin = 15'000;

/// Parses a name, a temperature such as "2700K", three numbers such as "255,128,0", or hexadecimal
/// digits. Those are six with or without #, or three with it.
std::uint32_t ParseColor(std::string_view text);

/// Parses colours with commas between them. Three numbers in a row are one colour.
std::vector<std::uint32_t> ParseColors(std::string_view text);

/// Returns the number in a text such as "2700K", or nothing for any other text.
std::optional<double> ParseKelvin(std::string_view text);

/// Returns a colour in the form "#rrggbb".
std::string FormatColor(std::uint32_t color);

std::vector<std::string_view> ColorNames();

}  // namespace dotlight::config
