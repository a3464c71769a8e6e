#pragma once

#include <algorithm>
#include <cmath>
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
inline double Zigzag(double turns) { return 2 * std::abs(turns - std::round(turns)); }

/// 1 at a distance of 0, and a third of that at `width`.
inline double Bell(double distance, double width) {
  return std::exp(-distance * distance / (width * width));
}

inline double Distance(double x, double y) { return std::sqrt(x * x + y * y); }

/// A fixed random value from 0 to 1 for any three whole numbers.
double Hash(double a, double b, double c);

/// Smooth noise from 0 to 1, with about one feature to a unit.
double SmoothNoise(double x, double y, double seed);

/// One of several things that each begin anew once in every turn, out of step with each other.
struct Life {
  double number;  ///< Of this turn: a whole number to make its random choices from.
  double age;     ///< From 0 to 1.

  explicit Life(double turns) : number(std::floor(turns)), age(turns - number) {}
};

}  // namespace dotlight::effects
