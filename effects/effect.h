#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "effects/canvas.h"

namespace dotlight::effects {

struct Effect {
  std::string_view name;
  std::string_view description;
  /// Paints every pixel from the time alone, so that the frame rate does not show. Runs on the
  /// frame path: it must not allocate.
  void (*render)(Canvas& canvas, double seconds);
};

/// Sorted by name.
std::span<const Effect* const> AllEffects();

/// In the same order.
std::vector<std::string_view> EffectNames();

/// Null if no effect has exactly this name.
const Effect* FindEffect(std::string_view name);

// Each is defined in the file of its name under builtin/.
extern const Effect kAurora;
extern const Effect kBlackout;
extern const Effect kFire;
extern const Effect kPlasma;
extern const Effect kRainbow;

}  // namespace dotlight::effects
