#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/config.h"

/// The changes to a chip's settings that both the configuration file and the API make. Invalid
/// input throws `std::invalid_argument`, with a message for the user.
namespace dotlight::config {

/// Returns each dot's limit in microamperes. `milliamps` is one value or a list, as in
/// `max_current_ma`.
std::vector<std::uint32_t> DotLimits(const Chip& chip, std::span<const double> milliamps);

/// Sets the highest peak currents that exceed no limit.
void SetCurrent(ChipSettings& settings, std::span<const std::uint32_t> limits_ua);

/// Returns the peak current of each colour group of an LP586x, or of each LED in one line of an
/// LP581x.
std::vector<double> PeakMilliamps(const ChipSettings& settings);

/// Builds a white balance from the gains for red, green, blue and, optionally, white.
Channels WhiteBalance(std::span<const double> gains);

/// Sets the tuning field `name`. If the field holds several values, `values` has either one for all
/// of them or one for each.
void SetTuning(hal::Settings& settings, std::string_view name, std::span<const std::string> values);

// These functions return `value`, or throw if it is out of range. A fraction's range is 0 to 1.
double CheckRange(std::string_view name, double value, double min, double max);
double CheckFraction(std::string_view name, double value);

/// Converts a fraction from 0 to 1 to the nearest value from 0 to 255.
std::uint8_t ToByte(std::string_view name, double fraction);

/// Returns the LP586x settings. Throws for an LP581x, which has no dimming registers. `what` names
/// the requested setting in the message.
hal::lp586x::Settings& RequireLp586x(ChipSettings& settings, std::string_view what);

/// Returns the dots of a line or of a sink. With both it returns one dot, and with neither all
/// dots.
hal::DotSet SelectDots(const hal::Settings& settings, std::optional<std::size_t> line,
                       std::optional<std::size_t> sink);

/// Returns the dots that belong to a pixel. The other dots are switched off.
hal::DotSet UsedDots(const Chip& chip);

}  // namespace dotlight::config
