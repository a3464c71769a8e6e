#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "config/inputs.h"
#include "server/engine/scene.h"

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

  effects::Visual* visual = nullptr;  ///< It must outlive the engine. Null for plain white.
  effects::View view;
  effects::Rgb tint{1, 1, 1};
  Timeline timeline;
};

}  // namespace dotlight::engine
