#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "config/colors.h"
#include "effects/parameter.h"

/// Converts the text that users write for an effect's parameters to values. Invalid input throws
/// `std::invalid_argument`, with a message for the user.
namespace dotlight::config {

/// The text that a user gave for each parameter, by parameter name.
using Arguments = std::map<std::string, std::string>;

/// Users' own palettes, by name.
using Palettes = std::map<std::string, std::vector<std::uint32_t>>;

/// Returns a value for each parameter: its argument if there is one, or else its default. A palette
/// is given as a name, or as colours separated by commas.
std::vector<effects::Value> BindArguments(std::span<const effects::Parameter> parameters,
                                          const Arguments& arguments,
                                          const Palettes& palettes = {});

}  // namespace dotlight::config
