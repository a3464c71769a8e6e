#include "effects/shapes.h"

#include <cstdint>

namespace dotlight::effects {

double Hash(double a, double b, double c) {
  const auto wrap = [](double value) {
    return std::abs(value) < 1e18 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(value))
                                  : 0;
  };
  std::uint32_t hash =
      wrap(a) * 0x9E3779B1U + wrap(b) * 0x85EBCA77U + wrap(c) * 0xC2B2AE3DU + 0x27D4EB2FU;
  hash = (hash ^ (hash >> 15)) * 0x2C1B3C6DU;
  hash = (hash ^ (hash >> 12)) * 0x297A2D39U;
  return (hash ^ (hash >> 15)) / 4294967296.0;
}

double SmoothNoise(double x, double y, double seed) {
  const double left = std::floor(x);
  const double top = std::floor(y);
  const double across = Ease(0, 1, x - left);
  const auto row = [&](double at) {
    return std::lerp(Hash(left, at, seed), Hash(left + 1, at, seed), across);
  };
  return std::lerp(row(top), row(top + 1), Ease(0, 1, y - top));
}

}  // namespace dotlight::effects
