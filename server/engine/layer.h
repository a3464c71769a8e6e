#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "config/inputs.h"
#include "effects/effect.h"
#include "hal/clock.h"

namespace dotlight::engine {

/// What a source has for one part of the canvas. Each layer lives and is lost by itself.
struct Layer {
  enum class Kind : std::uint8_t {
    kPixels,
    kDots,    ///< A chip's levels as they are. `pixels` is only what they look like.
    kEffect,  ///< Drawn afresh for every frame.
  };

  Kind kind = Kind::kPixels;
  effects::Rect rect;
  TimePoint expires;  ///< Zero for a layer that has never been live.

  effects::Canvas pixels;  ///< Of the size of `rect`.

  std::size_t chip = 0;             ///< In the order of `Config::chips`.
  std::vector<std::uint16_t> dots;  ///< In 16 bits, whatever the chip's depth.

  const effects::Effect* effect = nullptr;  ///< Null for plain white.
  effects::Rgb tint{1, 1, 1};
  /// The effect's own time was `seconds` at `timed_at`, and runs at `speed` from there.
  double seconds = 0;
  TimePoint timed_at;
  double speed = 1;

  [[nodiscard]] double SecondsAt(TimePoint time) const {
    return seconds + speed * Seconds(time - timed_at).count();
  }
};

}  // namespace dotlight::engine
