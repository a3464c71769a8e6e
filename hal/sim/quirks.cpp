#include "hal/sim/quirks.h"

#include <algorithm>

#include "base/text.h"

namespace dotlight::hal::sim {

Quirks::Quirks(std::span<const std::string> names) {
  for (const std::string& name : names) {
    const auto* const found = std::ranges::find(kQuirkNames, name);
    if (found == kQuirkNames.end())
      Refuse("there is no quirk {}; {}", Quote(name), Suggest(name, kQuirkNames));
    bits_ |= 1U << (found - kQuirkNames.begin());
  }
}

}  // namespace dotlight::hal::sim
