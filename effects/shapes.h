#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

/// The curves that effects are built from.
namespace dotlight::effects {

inline constexpr double kTurn = 2 * std::numbers::pi;

inline double Fraction(double value) { return value - std::floor(value); }

/// Returns a smooth step: 0 at `from` and 1 at `to`, with a gentle start and end.
inline double SmoothStep(double from, double to, double value) {
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

// `Wave` and `Zigzag` both rise from 0 to 1 and fall back to 0 once in each turn.
inline double Wave(double turns) { return 0.5 - 0.5 * std::cos(kTurn * turns); }
inline double Zigzag(double turns) { return 1 - std::abs(2 * Fraction(turns) - 1); }

/// Returns a Gaussian curve that is 1 at a distance of 0, and about a third at `width`.
inline double Gaussian(double distance, double width) {
  // The 64th power of `level` is within half a percent of a Gaussian, and several times faster.
  double level = std::max(1 - distance * distance / (64 * width * width), 0.5);
  for (int squaring = 0; squaring < 6; ++squaring) level *= level;
  return level;
}

inline double Distance(double x, double y) { return std::sqrt(x * x + y * y); }

/// Returns the low 32 bits of a number's whole part, for hashing. NaN and huge values give 0.
inline std::uint32_t WrapTo32Bits(double value) {
  return std::abs(value) < 1e18 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(value)) : 0;
}

/// Returns a repeatable random value from 0 to 1 for any three whole numbers.
inline double HashWrapped(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  std::uint32_t hash = a * 0x9E3779B1U + b * 0x85EBCA77U + c * 0xC2B2AE3DU + 0x27D4EB2FU;
  hash = (hash ^ (hash >> 15)) * 0x2C1B3C6DU;
  hash = (hash ^ (hash >> 12)) * 0x297A2D39U;
  return (hash ^ (hash >> 15)) / 4294967296.0;
}
inline double Hash(double a, double b, double c) {
  return HashWrapped(WrapTo32Bits(a), WrapTo32Bits(b), WrapTo32Bits(c));
}

/// Returns smooth noise from 0 to 1, with about one feature in each unit of distance.
inline double SmoothNoise(double x, double y, double seed) {
  const auto split = [](double value) {
    const double bounded = std::abs(value) < 1e18 ? value : 0;
    auto whole = static_cast<std::int64_t>(bounded);
    whole -= bounded < static_cast<double>(whole) ? 1 : 0;
    const double rest = bounded - static_cast<double>(whole);
    return std::pair(static_cast<std::uint32_t>(whole), rest * rest * (3 - 2 * rest));
  };
  const auto row = [across = split(x), wrapped_seed = WrapTo32Bits(seed)](std::uint32_t at) {
    const double first = HashWrapped(across.first, at, wrapped_seed);
    return first + across.second * (HashWrapped(across.first + 1, at, wrapped_seed) - first);
  };
  const auto [top, down] = split(y);
  const double upper = row(top);
  return upper + down * (row(top + 1) - upper);
}

/// The progress of something that starts again once in every turn, such as a raindrop. Effects give
/// each such object its own offset, so that they do not start together.
struct Lifetime {
  double number;  ///< The number of this turn, to use as a seed for random choices.
  double age;     ///< The progress through this turn, from 0 to 1.

  explicit Lifetime(double turns) : number(std::floor(turns)), age(turns - number) {}
};

}  // namespace dotlight::effects
