#pragma once

#include <algorithm>
#include <cmath>

#include "config/config.h"

namespace dotlight::render {

/// Says how much light a brightness gives. Gamma alone would leave the lowest brightnesses with
/// less than one PWM level, so the curve is lifted there. It is the same for all chips of a board.
class DimmingCurve {
 public:
  /// A full colour gets at least this many PWM levels, which keeps the hue of a mixed colour.
  static constexpr double kMinLevels = 16;
  /// An 8-bit chip reaches the lowest light by also lowering its dots' currents, down to this code.
  static constexpr double kMinCurrentCode = 12;

  explicit DimmingCurve(const config::Config& config) : gamma_(config.color.gamma) {
    for (const config::Chip* chip : config.chips()) {
      if (chip->settings->depth == 8)
        least_ = std::max(least_, kMinLevels / 255 * LeastCurrentScale(chip->settings));
    }
  }

  /// Returns the lowest factor on a chip's currents that leaves every dot `kMinCurrentCode`.
  static double LeastCurrentScale(const config::ChipSettings& settings) {
    double scale = kMinCurrentCode / 255;
    const auto* lp581x = settings.lp581x();
    for (std::size_t dot = 0; dot < settings->dot_count(); ++dot) {
      const unsigned code =
          lp581x != nullptr ? lp581x->DotCurrent(dot) : settings->dots[dot].current;
      if (code > 0) scale = std::max(scale, kMinCurrentCode / code);
    }
    return std::min(scale, 1.0);
  }

  /// Returns the share of full light for a brightness from 0 to 1.
  [[nodiscard]] double Gain(double brightness) const {
    if (brightness == 0 || brightness == 1) return brightness;
    const double gain = std::pow(brightness, gamma_);
    // The lifted part is a straight line that meets the curve at four times the least light.
    return std::max(gain, least_ + 0.75 * gain);
  }

 private:
  double gamma_;
  double least_ = kMinLevels / 65'535;
};

}  // namespace dotlight::render
