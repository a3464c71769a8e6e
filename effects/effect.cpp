#include "effects/effect.h"

#include <algorithm>
#include <array>

namespace dotlight::effects {
namespace {

constexpr std::array kEffects{&kAurora, &kBlackout, &kFire, &kPlasma, &kRainbow};

}  // namespace

std::span<const Effect* const> AllEffects() { return kEffects; }

std::vector<std::string_view> EffectNames() {
  std::vector<std::string_view> names(kEffects.size());
  std::ranges::transform(kEffects, names.begin(), &Effect::name);
  return names;
}

const Effect* FindEffect(std::string_view name) {
  const auto* found = std::ranges::find(kEffects, name, &Effect::name);
  return found == kEffects.end() ? nullptr : *found;
}

}  // namespace dotlight::effects
