#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "config/config.h"

/// Animations for the LP581x's own engine, as the configuration file and the API give them. A
/// refusal throws `std::invalid_argument`, worded for the user.
namespace dotlight::config {

struct Keyframe {
  std::chrono::milliseconds time{};
  std::string color;
};

/// A named pattern with its colour and period, or keyframes. Colours are rrggbb, with or without #.
struct Animation {
  std::string pattern;
  std::string color;
  std::chrono::milliseconds period{};  ///< 0 for the pattern's own.
  std::vector<Keyframe> keyframes;
  unsigned passes = 0;  ///< 0 is for ever.
  std::chrono::milliseconds delay{};
  std::chrono::milliseconds hold{};
  std::vector<std::size_t> pixels;  ///< In the chip's own order; none stands for all.
};

/// Programs some of `chip`'s pixels in `settings`, and has all its programs start over.
hal::lp581x::Timing Animate(const Animation& animation, const Chip& chip,
                            const ColorSettings& color, ChipSettings& settings);

/// The settings of a part that has an engine.
hal::lp581x::Settings& Animatable(ChipSettings& settings);

/// Animations cannot be scaled down like frames, so their peaks must fit a budget from the start.
void CheckAnimationsFit(double milliamps, double budget_ma);

}  // namespace dotlight::config
