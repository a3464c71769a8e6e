#pragma once

#include <array>
#include <bitset>
#include <chrono>
#include <cstdint>
#include <string_view>
#include <vector>

/// The compiler for the LP581x's own animation engine (LP5810 datasheet, 7.3.3). The engine plays a
/// pause, then three animation units of four ramps each, which repeat together, and then another
/// pause.
namespace dotlight::hal::lp581x {

using Milliseconds = std::chrono::milliseconds;

/// Half of the chip's shortest ramp, which is 90 ms. A shorter time would be rounded to zero.
inline constexpr Milliseconds kShortestStep{45};
/// The pass count has four bits, and 15 means that the animation never ends.
inline constexpr unsigned kMaxPasses = 14;

/// The ways in which a chip may differ from how Dotlight reads TI's documents. The datasheet says
/// that a count of 0 skips a unit, but says so only of units 2 and 3 (7.3.3.1), and public drivers
/// read a count as the repeats after a first pass. TI's older sample code swaps the two pauses.
enum Quirk : std::uint8_t { kExtraPass, kExtraUnitPass, kSwappedPauses };
inline constexpr auto kQuirkNames =
    std::to_array<std::string_view>({"extra_pass", "extra_unit_pass", "swapped_pauses"});
using Quirks = std::bitset<kQuirkNames.size()>;

/// One LED's block of animation registers.
using Program = std::array<std::uint8_t, 26>;

/// Levels ramp from one keyframe to the next, and jump where two have the same time.
struct Keyframe {
  Milliseconds time{};
  /// One level per LED. Every keyframe must have the same number of levels.
  std::vector<std::uint8_t> levels;
};

struct Animation {
  std::vector<Keyframe> keyframes;
  unsigned passes = 0;   ///< How many times the keyframes play. 0 means without end.
  Milliseconds delay{};  ///< How long the first levels show before the first pass.
  Milliseconds hold{};   ///< How long the last levels show after the last pass.
};

/// The times that the chip really plays, after an animation is fitted to its sixteen time codes.
struct Timing {
  std::vector<Milliseconds> keyframes;
  Milliseconds delay{};
  Milliseconds hold{};
  unsigned ramps = 0;  ///< How many of the chip's twelve ramps are used.
};

struct CompiledAnimation {
  std::vector<Program> programs;  ///< One program per LED, all with the same times.
  Timing timing;
};

/// Compiles an animation. Ramps that are left over go to the segments whose timing they improve
/// most. Throws `std::invalid_argument`, worded for the user, if the animation does not fit.
CompiledAnimation Compile(const Animation& animation, Quirks quirks = {});

std::uint8_t HighestLevel(const Program& program);

}  // namespace dotlight::hal::lp581x
