#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "effects/parameter.h"

/// From what users write for an effect's parameters to its values. A refusal throws
/// `std::invalid_argument`, worded for the user.
namespace dotlight::config {

/// Text by parameter.
using Arguments = std::map<std::string, std::string>;

/// Users' own palettes, by name.
using Palettes = std::map<std::string, std::vector<std::uint32_t>>;

/// Six hexadecimal digits, with or without #, to 0xRRGGBB.
std::uint32_t ParseColor(std::string_view text);
std::string FormatColor(std::uint32_t color);

/// A value for each parameter: its argument, or else its default. A palette is a name, or colours
/// with commas between.
std::vector<effects::Value> Bind(std::span<const effects::Parameter> parameters,
                                 const Arguments& arguments, const Palettes& palettes = {});

}  // namespace dotlight::config
