#include "effects/shading.h"

#include <cstdint>

namespace dotlight::effects {
namespace {

/// A fixed random value from 0 to 1 for each whole-numbered point.
double Lattice(double x, double y) {
  const auto wrap = [](double value) {
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(value));
  };
  std::uint32_t hash = wrap(x) * 0x9E3779B1U + wrap(y) * 0x85EBCA77U;
  hash = (hash ^ (hash >> 15)) * 0x2C1B3C6DU;
  hash = (hash ^ (hash >> 12)) * 0x297A2D39U;
  return (hash ^ (hash >> 15)) / 4294967295.0;
}

double Ease(double t) { return t * t * (3 - 2 * t); }

}  // namespace

double Noise(double x, double y) {
  const double left = std::floor(x);
  const double top = std::floor(y);
  const double across = Ease(x - left);
  return std::lerp(std::lerp(Lattice(left, top), Lattice(left + 1, top), across),
                   std::lerp(Lattice(left, top + 1), Lattice(left + 1, top + 1), across),
                   Ease(y - top));
}

Rgb Gradient(std::span<const Rgb> stops, double position) {
  const double scaled = std::clamp(position, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const std::size_t index = std::min(static_cast<std::size_t>(scaled), stops.size() - 2);
  const double blend = scaled - static_cast<double>(index);
  return stops[index] * (1 - blend) + stops[index + 1] * blend;
}

}  // namespace dotlight::effects
