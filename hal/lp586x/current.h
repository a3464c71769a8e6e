#pragma once

#include <array>
#include <cstdint>

#include "hal/lp586x/parts.h"

namespace dotlight::hal::lp586x {

/// One value per colour group. Sink C is in group C mod 3.
template <typename T>
using PerGroup = std::array<T, 3>;

/// The register values that set the peak current. With the dot current at full scale, the peak is
/// step * trim / 127 (LP5866T datasheet, equation 3).
struct Current {
  std::uint8_t step = 0;          ///< The Maximum_Current code.
  PerGroup<std::uint8_t> trim{};  ///< The colour currents, 0 to 127.

  bool operator==(const Current&) const = default;
};

/// Returns the lowest step that reaches the highest limit, and the highest trims that exceed no
/// limit. A limit below 1/127 of that step gives a trim of 0.
Current ChooseCurrent(const Part& part, const PerGroup<std::uint32_t>& limit_ua);

PerGroup<double> PeakMilliamps(const Part& part, const Current& current);

}  // namespace dotlight::hal::lp586x
