#pragma once

#include <algorithm>
#include <span>

#include "hal/sim/report.h"

namespace dotlight::test {

/// For chips that stand side by side, and sources that each fill a band of lines with one level:
/// whether the chips show parts of two frames. The first `steady` chips must show every frame; the
/// others may be wholly dark instead.
inline bool Torn(std::span<const hal::sim::ChipReport> chips, std::size_t steady,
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
