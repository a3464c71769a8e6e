#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "config/changes.h"
#include "config/chip_target.h"
#include "config/config.h"
#include "hal/chip/driver.h"

namespace dotlight::render {

/// One chip's levels for a frame, before and after rounding. Both arrays are padded to a whole
/// number of SIMD vectors.
struct ChipFrame {
  std::size_t dots = 0;
  std::vector<float> exact;
  std::vector<std::uint16_t> padded_levels;

  [[nodiscard]] std::span<const std::uint16_t> levels() const {
    return std::span(padded_levels).first(dots);
  }
};

/// The average currents through a chip's LEDs, in mA, calculated with the datasheets' formulas.
struct ChipPower {
  double drawn = 0;
  double wanted = 0;  ///< The current that the chip would draw with no budget.
  /// The current that no new frame can lower: that of the chip's animations, and that of the frame
  /// which a lost chip may still be showing.
  double reserved = 0;
};

/// Keeps frames within the power budgets of each chip and of the whole board. It belongs to one
/// thread, and only the constructor and `Reconfigure` allocate.
class PowerBudget {
 public:
  explicit PowerBudget(const config::Config& config);

  /// Switches to a new configuration, and keeps what is known about the `kept` chips.
  void Reconfigure(const config::Config& config, const config::KeptChips& kept);

  /// Updates the estimate for a chip from its target settings and its health. Call it before every
  /// frame. Returns whether the same picture may need different levels as a result.
  bool UpdateChip(std::size_t chip, const config::ChipTarget& target,
                  const hal::ChipHealth& health);

  /// Scales the exact levels down as far as needed: first each chip for its own budget, then all
  /// chips equally for the board's budget.
  void Limit(std::span<ChipFrame> frames, double budget_ma);

  /// Updates the estimates from the rounded levels. Returns whether they are within the budgets.
  bool Measure(std::span<const ChipFrame> frames, double budget_ma);

  /// Returns the highest `ChipTarget::current_scale` that a chip may have at the moment.
  [[nodiscard]] double current_scale(std::size_t chip) const { return loads_[chip].current_scale; }

  [[nodiscard]] const std::vector<ChipPower>& estimates() const { return estimates_; }

 private:
  struct Load {
    std::vector<double> per_level;  ///< The current of each dot for one PWM level, in mA.
    double animation = 0;           ///< The current of the chip's own animations.
    double frame = 0;               ///< The current of the last frame that was sent to the chip.
    /// The current of the brightest frame since the chip last passed a check. If the chip is lost,
    /// it may be showing any of the frames since then.
    double unconfirmed = 0;
    std::uint64_t checks = 0;
    double budget = config::kNoBudget;
    double scale = 1;
    double current_scale = 1;
    std::uint64_t revision = 0;
    bool applied = true;  ///< Whether the chip has taken the settings of `revision`.
    bool takes_frames = false;
  };

  static void UpdateDotCurrents(Load& load, const hal::Settings& settings);

  std::vector<Load> loads_;
  std::vector<ChipPower> estimates_;
};

}  // namespace dotlight::render
