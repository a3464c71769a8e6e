#pragma once

#include <algorithm>
#include <span>

#include "hal/sim/report.h"

namespace dotlight::test {

/// Returns whether the chips show parts of two different frames. The chips must stand side by side,
/// and each source must fill one band of lines with one level. There are `bands` bands, of
/// `band_dots` dots on each chip. The first `steady` chips must show every frame. The others may be
/// completely dark instead.
inline bool IsTorn(std::span<const hal::sim::ChipReport> chips, std::size_t steady,
                   std::size_t band_dots, std::size_t bands) {
  for (std::size_t index = 0; index < chips.size(); ++index) {
    const auto& levels = chips[index].levels;
    if (index >= steady && std::ranges::all_of(levels, [](auto level) { return level == 0; }))
      continue;
    for (std::size_t dot = 0; dot < band_dots * bands; ++dot) {
      if (levels.at(dot) != chips[0].levels.at(dot - dot % band_dots)) return true;
    }
  }
  return false;
}

}  // namespace dotlight::test
