#include "server/chips/chip_dimming.h"

#include <algorithm>
#include <cmath>

#include "server/render/dimming_curve.h"

namespace dotlight::chips {

// The chips' global brightness would not help, because they multiply it into the same 8 bits.
double ChipDimming::CurrentScale(const config::ChipSettings& settings) const {
  using render::DimmingCurve;
  double scale = gain * 255 / DimmingCurve::kMinLevels;
  if (settings->depth != 8 || scale >= 1) return 1;
  // Levels make up for the current only on the linear scale, and an animation has no such levels.
  const auto* lp581x = settings.lp581x();
  if (lp581x != nullptr && lp581x->programmed.any()) return 1;
  for (std::size_t dot = 0; dot < settings->dot_count(); ++dot) {
    if (settings->tuning.Value("scale", lp581x != nullptr ? dot : 0) != "linear") return 1;
  }
  scale = std::max(scale, DimmingCurve::LeastCurrentScale(settings));
  return std::min(std::ceil(255 * scale) / 255, 1.0);
}

config::ChipTarget ChipDimming::ApplyTo(config::ChipTarget target) const {
  target.current_scale = CurrentScale(target.settings);
  for (hal::Dot& dot : target.settings->dots)
    dot.current = static_cast<std::uint8_t>(std::lround(dot.current * target.current_scale));
  target.settings->standby = target.settings->standby || resting;
  return target;
}

}  // namespace dotlight::chips
