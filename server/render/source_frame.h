#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "config/inputs.h"
#include "server/render/scene_player.h"

namespace dotlight::render {

/// What a source has for one part of the canvas. Each layer lives and is lost by itself.
struct SourceRegion {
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

inline constexpr std::size_t kMaxSources = 32;

/// Which frame of which source. Neither number is ever 0 for a real frame.
struct FrameId {
  std::uint64_t source = 0;
  std::uint64_t sequence = 0;

  bool operator==(const FrameId&) const = default;
};

struct SourceFrame {
  FrameId id;
  int priority = 0;
  config::OnLoss on_loss;
  TimePoint live_since;    ///< When its source last began to send, after silence.
  TimePoint due;           ///< No tick before this takes it. Zero for a frame that does not wait.
  TimePoint published_at;  ///< Or `due`, if that is later.
  std::vector<SourceRegion> regions;  ///< From the bottom up; `config::kMaxPatches` at most.
};

/// What one source had to offer for a frame.
struct SourceState {
  FrameId id;
  bool live = false;
  bool shown = false;         ///< Some of it, even if it is only what is left after its loss.
  std::uint64_t dropped = 0;  ///< Its earlier frames that no tick took.
};

using SourceStates = std::array<SourceState, kMaxSources>;

}  // namespace dotlight::render
