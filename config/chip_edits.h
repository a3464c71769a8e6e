#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/config.h"

/// The changes to a chip's settings that both the configuration file and the API make. A refusal
/// throws `std::invalid_argument`, worded for the user.
namespace dotlight::config {

/// Each dot's limit in microamperes, from one value in mA or a list as `max_current_ma` takes it.
std::vector<std::uint32_t> DotLimits(const Chip& chip, std::span<const double> milliamps);

/// Sets the highest peak currents that exceed no limit.
void SetCurrent(ChipSettings& settings, std::span<const std::uint32_t> limits_ua);

/// One for each colour group of an LP586x, or for each LED of a line of an LP581x.
std::vector<double> PeakMilliamps(const ChipSettings& settings);

/// From the factors for red, green, blue and, if there is a fourth, white.
Channels WhiteBalance(std::span<const double> gains);

/// `values` is one for all places of the field, or one for each.
void SetTuning(hal::Settings& settings, std::string_view name, std::span<const std::string> values);

// These give `value` if it is in range, which for a fraction is 0 to 1.
double InRange(std::string_view name, double value, double min, double max);
double Fraction(std::string_view name, double value);

/// From 0 to 1, to the nearest 255th.
std::uint8_t ToByte(std::string_view name, double fraction);

/// The settings of the part that has dimming registers. `what` names the setting asked for.
hal::lp586x::Settings& Dimmable(ChipSettings& settings, std::string_view what);

/// The dots of a line, those of a sink, or the one of both. With neither, all dots.
hal::DotSet SelectDots(const hal::Settings& settings, std::optional<std::size_t> line,
                       std::optional<std::size_t> sink);

/// The dots that belong to a pixel. The others are switched off.
hal::DotSet UsedDots(const Chip& chip);

}  // namespace dotlight::config
