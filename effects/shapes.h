#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

/// The curves that effects are built from.
namespace dotlight::effects {

inline constexpr double kTurn = 2 * std::numbers::pi;

inline double Fraction(double value) { return value - std::floor(value); }

/// From 0 at `from` to 1 at `to`, easing at both ends.
inline double Ease(double from, double to, double value) {
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

// These go from 0 up to 1 and back in each turn.
inline double Wave(double turns) { return 0.5 - 0.5 * std::cos(kTurn * turns); }
inline double Zigzag(double turns) { return 1 - std::abs(2 * Fraction(turns) - 1); }

/// 1 at a distance of 0, and a third of that at `width`.
inline double Bell(double distance, double width) {
  const double square = distance * distance / (width * width);
  // Past this it is far below the 16th bit.
  return square > 16 ? 0 : std::exp(-square);
}

inline double Distance(double x, double y) { return std::sqrt(x * x + y * y); }

/// A whole number's part in a hash.
inline std::uint32_t Wrap(double value) {
  return std::abs(value) < 1e18 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(value)) : 0;
}

/// A fixed random value from 0 to 1 for any three whole numbers.
inline double HashWrapped(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  std::uint32_t hash = a * 0x9E3779B1U + b * 0x85EBCA77U + c * 0xC2B2AE3DU + 0x27D4EB2FU;
  hash = (hash ^ (hash >> 15)) * 0x2C1B3C6DU;
  hash = (hash ^ (hash >> 12)) * 0x297A2D39U;
  return (hash ^ (hash >> 15)) / 4294967296.0;
}
inline double Hash(double a, double b, double c) { return HashWrapped(Wrap(a), Wrap(b), Wrap(c)); }

/// Smooth noise from 0 to 1, with about one feature to a unit.
inline double SmoothNoise(double x, double y, double seed) {
  const double left = std::floor(x);
  const double top = std::floor(y);
  const double across = Ease(0, 1, x - left);
  const auto row = [across, column = Wrap(left), own = Wrap(seed)](std::uint32_t at) {
    const double first = HashWrapped(column, at, own);
    return first + across * (HashWrapped(column + 1, at, own) - first);
  };
  const double upper = row(Wrap(top));
  return upper + Ease(0, 1, y - top) * (row(Wrap(top) + 1) - upper);
}

/// One of several things that each begin anew once in every turn, out of step with each other.
struct Life {
  double number;  ///< Of this turn: a whole number to make its random choices from.
  double age;     ///< From 0 to 1.

  explicit Life(double turns) : number(std::floor(turns)), age(turns - number) {}
};

}  // namespace dotlight::effects
