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

/// One chip's part of a frame, before and after rounding. Both are padded to whole vectors.
struct ChipFrame {
  std::size_t dots = 0;
  std::vector<float> exact;
  std::vector<std::uint16_t> padded_levels;

  [[nodiscard]] std::span<const std::uint16_t> levels() const {
    return std::span(padded_levels).first(dots);
  }
};

/// Average currents through a chip's LEDs, in mA, by the datasheets' formulas.
struct ChipPower {
  double drawn = 0;
  double wanted = 0;  ///< What it would draw with no budget.
  /// The part that no frame can lower: its animations, and the frame that a lost chip may still
  /// show.
  double reserved = 0;
};

/// Keeps frames within the budgets of each chip and of the board. Belongs to one thread; only the
/// constructor allocates.
class PowerBudget {
 public:
  explicit PowerBudget(const config::Config& config);

  /// Goes on with what is known of the chips that are `kept`.
  void Reconfigure(const config::Config& config, const config::KeptChips& kept);

  /// Follows a chip's settings and health. Until it has taken new settings, each dot counts at the
  /// higher of its old and its new current. Returns whether the same picture may now need other
  /// levels.
  bool UpdateChip(std::size_t chip, const config::ChipTarget& request,
                  const hal::ChipHealth& health);

  /// Scales the exact levels down as far as needed: each chip for its own budget, then all alike.
  void Limit(std::span<ChipFrame> frames, double budget_ma);

  /// Takes the estimates from the rounded levels. Returns whether they keep to the budgets.
  bool Measure(std::span<const ChipFrame> frames, double budget_ma);

  [[nodiscard]] const std::vector<ChipPower>& estimates() const { return estimates_; }

 private:
  struct Load {
    std::vector<double> per_level;  ///< By dot, in mA.
    double animation = 0;
    double frame = 0;  ///< Of the last that it was sent.
    /// Of the brightest since it was last known to be there: if it is lost, it may be showing any.
    double unconfirmed = 0;
    std::uint64_t checks = 0;
    double budget = config::kNoBudget;
    double scale = 1;
    std::uint64_t revision = 0;
    bool settled = true;
    bool takes_frames = false;
  };

  static void UpdateDotCurrents(Load& load, const hal::Settings& settings);

  std::vector<Load> loads_;
  std::vector<ChipPower> estimates_;
};

}  // namespace dotlight::render
