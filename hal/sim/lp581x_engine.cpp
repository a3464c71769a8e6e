#include "hal/sim/lp581x_engine.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

// This model of the animation engine follows the LP5810 datasheet, 7.3.3. Times are in seconds.

namespace dotlight::hal::sim {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

double TimeOfCode(unsigned code) {
  constexpr std::array kTimeTable{0.0,  0.09, 0.18, 0.36, 0.54, 0.80, 1.07, 1.52,
                                  2.06, 2.50, 3.04, 4.02, 5.01, 5.99, 7.06, 8.05};
  return kTimeTable[code & 0xF];
}

/// An animation engine unit: PWM1 to PWM5, T1 to T4, and how often it plays.
struct Unit {
  Bytes registers;
  unsigned extra_plays;

  [[nodiscard]] double SlopeTime(unsigned index) const {
    return TimeOfCode(unsigned{registers[5 + index / 2]} >> 4 * (index % 2));
  }
  [[nodiscard]] double PlayTime() const {
    return SlopeTime(0) + SlopeTime(1) + SlopeTime(2) + SlopeTime(3);
  }
  /// Returns the time of all the unit's plays together. A count of 3 means that it never ends.
  [[nodiscard]] double TotalTime() const {
    const unsigned count = registers[7] & 3U;
    return count == 3 && PlayTime() > 0 ? kEndless : (count + extra_plays) * PlayTime();
  }

  [[nodiscard]] unsigned Level(double time) const {
    time = std::fmod(time, PlayTime());
    for (unsigned index = 0; index < 4; ++index) {
      if (time < SlopeTime(index)) {
        return static_cast<unsigned>(std::lround(
            std::lerp(registers[index], registers[index + 1], time / SlopeTime(index))));
      }
      time -= SlopeTime(index);
    }
    return registers[4];
  }
};

}  // namespace

unsigned AnimatedLevel(Bytes block, Duration time, Quirks quirks) {
  // Byte 0 holds the two pauses: the delay in its high half, and the hold in its low half. Byte 1
  // holds the number of units minus one in bits 5:4, and the pass count in bits 3:0, where 15 means
  // without end. Three units of eight bytes follow.
  const unsigned extra = quirks.Has(Quirk::kExtraUnitPass) ? 1 : 0;
  const std::array all{Unit{block.subspan(2), extra}, Unit{block.subspan(10), extra},
                       Unit{block.subspan(18), extra}};
  const auto units = std::span(all).first(std::min((block[1] >> 4U) & 3U, 2U) + 1);
  double pass = 0;
  for (const Unit& unit : units) pass += unit.TotalTime();
  const bool endless = (block[1] & 0xFU) == 15;
  const unsigned count = (block[1] & 0xFU) + (quirks.Has(Quirk::kExtraPass) ? 1 : 0);
  const unsigned delay_shift = quirks.Has(Quirk::kSwappedPauses) ? 0 : 4;

  double remaining = Seconds(time).count() - TimeOfCode(unsigned{block[0]} >> delay_shift);
  if (remaining < 0) return units.front().registers[0];
  if (pass > 0 && count > 0) {
    const double all_passes = endless ? kEndless : count * pass;
    if (remaining < all_passes) {
      remaining = std::fmod(remaining, pass);
      for (const Unit& unit : units) {
        if (remaining < unit.TotalTime()) return unit.Level(remaining);
        remaining -= unit.TotalTime();
      }
      return units.back().registers[4];
    }
    remaining -= all_passes;
  }
  const bool holds = remaining < TimeOfCode(unsigned{block[0]} >> (4 - delay_shift)) ||
                     quirks.Has(Quirk::kHoldsLastLevel);
  return holds ? units.back().registers[4] : 0;
}

}  // namespace dotlight::hal::sim
