#pragma once

#include "base/clock.h"

namespace dotlight::scenes {

/// A change of the light's switch or brightness, for the chips to follow.
struct LightLevel {
  double brightness = 1;
  Duration fade{};
  bool switched_off = false;  ///< Whether the chips may rest in standby after the fade.
  bool hurries = false;       ///< Whether to cut short a longer fade to the same brightness.
  bool wake = false;          ///< Whether to wake the chips, if users have put all in standby.
};

}  // namespace dotlight::scenes
