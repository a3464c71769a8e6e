#pragma once

#include "base/clock.h"
#include "server/sound/levels.h"

namespace dotlight::sound {

/// Makes what effects see out of a series of measurements. Levels rise at once and fall gently.
class Follower {
 public:
  /// Takes a measurement that comes `passed` after the one before.
  void Update(const Levels& levels, Duration passed);

  [[nodiscard]] const effects::Sound& sound() const { return sound_; }
  /// Returns whether it has been silent for so long that nothing changes any more.
  [[nodiscard]] bool at_rest() const { return silence_s_ > kRestAfterS; }

 private:
  /// The history is the last thing to empty.
  static constexpr double kRestAfterS = 3;

  effects::Sound sound_;
  double silence_s_ = 2 * kRestAfterS;
};

}  // namespace dotlight::sound
