#pragma once

#include <algorithm>
#include <cstdint>

#include "effects/color.h"

namespace dotlight::effects {

enum class BlendMode : std::uint8_t {
  kNormal,
  kAdd,
  kMultiply,
  kScreen,
  kLighten,
  kKey,  ///< Like `kNormal`, but the darker a pixel is, the more transparent it is.
};

/// Returns the colour of `top` drawn over `under`.
inline Color Blend(BlendMode mode, Color under, Color top, double opacity) {
  if (top.transparency != 0) opacity *= top.opacity();
  if (opacity <= 0) return under;
  if (mode == BlendMode::kNormal && opacity >= 1) return top;
  const Rgb a = Rgb::Of(under);
  const Rgb b = Rgb::Of(top);
  const auto blended = [&]() -> Rgb {
    switch (mode) {
      case BlendMode::kAdd:
        return a + b;
      case BlendMode::kMultiply:
        return a * b;
      case BlendMode::kScreen:
        return a + b + a * b * -1;
      case BlendMode::kLighten:
        return {std::max(a.red, b.red), std::max(a.green, b.green), std::max(a.blue, b.blue)};
      case BlendMode::kKey:
        return b + a * (1 - std::min(std::max({b.red, b.green, b.blue}), 1.0));
      case BlendMode::kNormal:
        break;
    }
    return b;
  };
  return Mix(a, blended(), opacity).ToColor();
}

}  // namespace dotlight::effects
