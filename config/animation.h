#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <vector>

#include "config/config.h"

/// Animations for the LP581x's engine, in the form that the configuration file and the API use.
/// Invalid input throws `std::invalid_argument`, with a message for the user.
namespace dotlight::config {

struct Keyframe {
  std::chrono::milliseconds time{};
  std::string color;
};

/// Either a named pattern with a colour and a period, or a list of keyframes. Colours are written
/// as rrggbb, with or without #.
struct Animation {
  std::string pattern;
  std::string color;
  std::chrono::milliseconds period{};  ///< 0 selects the pattern's default period.
  std::vector<Keyframe> keyframes;
  unsigned passes = 0;  ///< 0 repeats the animation for ever.
  std::chrono::milliseconds delay{};
  std::chrono::milliseconds hold{};
  /// The indices into `Chip::pixels` to animate. An empty list selects all pixels.
  std::vector<std::size_t> pixels;
};

/// Stores the animation in `settings` for the selected pixels of `chip`, and restarts all of the
/// chip's programs. Returns the times that the chip will really use.
hal::lp581x::Timing Animate(const Animation& animation, const Chip& chip,
                            const ColorSettings& color, ChipSettings& settings);

/// Returns the LP581x settings. Throws if the chip has no animation engine.
hal::lp581x::Settings& RequireLp581x(ChipSettings& settings);

/// Throws if `milliamps` exceeds the power budget. A running animation cannot be dimmed as a frame
/// can, so its peak current must fit from the start.
void CheckAnimationsFit(double milliamps, double budget_ma);

}  // namespace dotlight::config
