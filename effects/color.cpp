#include "effects/color.h"

#include <cmath>

namespace dotlight::effects {

double ToLinear(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double FromLinear(double light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

Rgb Hsv(double hue, double saturation, double value) {
  const auto channel = [&](double peak) {
    return std::clamp(2 - 6 * std::abs(std::remainder(hue - peak, 1)), 0.0, 1.0);
  };
  return Mix(kWhite, {channel(0), channel(1.0 / 3), channel(2.0 / 3)}, saturation) * value;
}

}  // namespace dotlight::effects
