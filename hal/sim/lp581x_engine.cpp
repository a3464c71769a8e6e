#include "hal/sim/lp581x_engine.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

// After the LP5810 datasheet, 7.3.3. Times are in seconds.

namespace dotlight::hal::sim {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

double Time(unsigned code) {
  constexpr std::array kTable73{0.0,  0.09, 0.18, 0.36, 0.54, 0.80, 1.07, 1.52,
                                2.06, 2.50, 3.04, 4.02, 5.01, 5.99, 7.06, 8.05};
  return kTable73[code & 0xF];
}

/// An animation engine unit: PWM1 to PWM5, T1 to T4, and how often it plays.
struct Unit {
  Bytes registers;

  [[nodiscard]] double Slope(unsigned index) const {
    return Time(unsigned{registers[5 + index / 2]} >> 4 * (index % 2));
  }
  [[nodiscard]] double Once() const { return Slope(0) + Slope(1) + Slope(2) + Slope(3); }
  [[nodiscard]] double Whole() const {
    const unsigned count = registers[7] & 3U;
    return count == 3 && Once() > 0 ? kEndless : count * Once();
  }

  [[nodiscard]] unsigned Level(double time) const {
    time = std::fmod(time, Once());
    for (unsigned index = 0; index < 4; ++index) {
      if (time < Slope(index)) {
        return static_cast<unsigned>(
            std::lround(std::lerp(registers[index], registers[index + 1], time / Slope(index))));
      }
      time -= Slope(index);
    }
    return registers[4];
  }
};

}  // namespace

unsigned AnimatedLevel(Bytes block, Duration time) {
  const std::array all{Unit{block.subspan(2)}, Unit{block.subspan(10)}, Unit{block.subspan(18)}};
  const auto units = std::span(all).first(std::min((block[1] >> 4U) & 3U, 2U) + 1);
  double pass = 0;
  for (const Unit& unit : units) pass += unit.Whole();
  const unsigned count = block[1] & 0xFU;

  double left = Seconds(time).count() - Time(block[0] >> 4U);
  if (left < 0) return units.front().registers[0];
  if (pass > 0 && count > 0) {
    const double all_passes = count == 15 ? kEndless : count * pass;
    if (left < all_passes) {
      left = std::fmod(left, pass);
      for (const Unit& unit : units) {
        if (left < unit.Whole()) return unit.Level(left);
        left -= unit.Whole();
      }
      return units.back().registers[4];
    }
    left -= all_passes;
  }
  return left < Time(block[0]) ? units.back().registers[4] : 0;
}

}  // namespace dotlight::hal::sim
