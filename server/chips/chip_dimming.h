#pragma once

#include "config/chip_target.h"

namespace dotlight::chips {

/// What the light's switch and brightness do to the chips' own settings.
struct ChipDimming {
  bool resting = false;  ///< Whether the light is off, so that all chips are in standby.
  double gain = 1;       ///< The highest share of full light that frames need for now.

  /// Returns the factor on a chip's currents. It is below 1 only if the chip has 8 bits, and the
  /// gain would leave it too few PWM levels.
  [[nodiscard]] double CurrentScale(const config::ChipSettings& settings) const;

  /// Returns the target that a chip must really get.
  [[nodiscard]] config::ChipTarget ApplyTo(config::ChipTarget target) const;

  bool operator==(const ChipDimming&) const = default;
};

}  // namespace dotlight::chips
