#pragma once

#include <cstdint>

#include "config/config.h"

namespace dotlight::config {

/// The settings that a chip should have now. They start as the configuration's, and the API changes
/// them.
struct ChipTarget {
  /// The revision rises with every change. The configuration's own revision is 0.
  std::uint64_t revision = 0;
  ChipSettings settings;
  double budget_ma = kNoBudget;
  /// The factor by which the dots' currents in `settings` have been lowered, to dim the chip. The
  /// levels of a frame are raised to match.
  double current_scale = 1;
};

inline ChipTarget InitialTarget(const Chip& chip) {
  return {.settings = chip.settings, .budget_ma = chip.budget_ma};
}

}  // namespace dotlight::config
