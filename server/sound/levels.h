#pragma once

#include "effects/sound/sound.h"

namespace dotlight::sound {

/// One measurement of the sound, after the gain and the gate. Levels run from 0 to 1.
struct Levels {
  float volume = 0;
  effects::Bands bands{};
  bool beat = false;
  /// The strongest frequency. Dotlight does not use it, but WLED's effects do.
  float strongest_hz = 1;
};

}  // namespace dotlight::sound
