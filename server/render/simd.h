#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>

/// Arithmetic on four numbers at once. The compiler makes it SSE2 on x86-64 and NEON on ARM64.
namespace dotlight::render {

inline constexpr std::size_t kLanes = 4;
using Floats = float __attribute__((vector_size(16)));
using Ints = std::int32_t __attribute__((vector_size(16)));

inline Floats ToFloats(Ints values) { return __builtin_convertvector(values, Floats); }
inline Ints Truncate(Floats values) { return __builtin_convertvector(values, Ints); }

/// Rounds values from 0 to 2^23 to the nearest whole number, and halves to the even one. Adding
/// 2^23 leaves a float no bits for a fraction.
inline Floats Nearest(Floats values) { return values + 0x1p23F - 0x1p23F; }

/// Returns `base` to the power of `exponent`, to within 3e-7, for bases from 0 to 1 and exponents
/// up to 5. A lookup table would be as exact, but at 16 bits it takes 256 KiB, and a frame would
/// wait for memory at each dot.
inline Floats Power(Floats base, float exponent) {
  // base = m * 2^e, with m around 1. Then log2(m) is a series in (m - 1) / (m + 1).
  constexpr auto kHalfRootTwo = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2);
  const Ints e = (std::bit_cast<Ints>(base) - kHalfRootTwo) >> 23;
  const auto m = std::bit_cast<Floats>(std::bit_cast<Ints>(base) - e * (1 << 23));
  const Floats s = (m - 1) / (m + 1);
  const Floats z = s * s;
  const Floats log = 2 * std::numbers::log2e_v<float> * s *
                     (1 + z * (1.0F / 3 + z * (1.0F / 5 + z * (1.0F / 7 + z * (1.0F / 9)))));

  // 2^y = 2^n * e^x, with n whole and x small.
  const Floats y = exponent * ToFloats(e) + exponent * log;
  const Floats n = -Nearest(-y);
  const Floats x = std::numbers::ln2_v<float> * (y - n);
  const Floats power =
      1 +
      x * (1 + x * (1.0F / 2 +
                    x * (1.0F / 6 + x * (1.0F / 24 + x * (1.0F / 120 +
                                                          x * (1.0F / 720 + x * (1.0F / 5040)))))));
  return std::bit_cast<Floats>((std::bit_cast<Ints>(power) + Truncate(n) * (1 << 23)) & (base > 0) &
                               (n > -100));
}

}  // namespace dotlight::render
