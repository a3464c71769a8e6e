#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <vector>

/// The compiler for the LP581x's own animation engine (LP5810 datasheet, 7.3.3): a pause unit,
/// three animation units of four ramps each that repeat together, and another pause unit.
namespace dotlight::hal::lp581x {

using Milliseconds = std::chrono::milliseconds;

/// Anything shorter is closer to no time at all than to the chip's shortest.
inline constexpr Milliseconds kShortestStep{45};
inline constexpr unsigned kMaxPasses = 14;

/// One LED's block of animation registers.
using Program = std::array<std::uint8_t, 26>;

/// Levels ramp from one keyframe to the next, and jump where two have the same time.
struct Keyframe {
  Milliseconds time{};
  std::vector<std::uint8_t> levels;  ///< One per LED, as many in every keyframe.
};

struct Animation {
  std::vector<Keyframe> keyframes;
  unsigned passes = 0;   ///< 0 is for ever.
  Milliseconds delay{};  ///< The first levels show this long before the first pass,
  Milliseconds hold{};   ///< and the last ones this long after the last.
};

/// What the chip's sixteen times made of an animation's.
struct Timing {
  std::vector<Milliseconds> keyframes;
  Milliseconds delay{};
  Milliseconds hold{};
  unsigned ramps = 0;  ///< Of the twelve.
};

struct Compiled {
  std::vector<Program> programs;  ///< One per LED, all with the same times.
  Timing timing;
};

/// Spare ramps go to the stretches whose time they bring closest. Throws `std::invalid_argument`,
/// worded for the user, if the animation does not fit.
Compiled Compile(const Animation& animation);

std::uint8_t HighestLevel(const Program& program);

}  // namespace dotlight::hal::lp581x
