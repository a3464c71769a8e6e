#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "config/inputs.h"
#include "server/render/scene_player.h"

namespace dotlight::render {

/// A source's content for one part of the canvas. Each region is live, and expires, independently
/// of the others.
struct SourceRegion {
  enum class Kind : std::uint8_t {
    kPixels,
    kDots,    ///< Raw levels for one chip. `pixels` is only a preview of them.
    kEffect,  ///< A visual that is drawn again for every frame.
  };

  Kind kind = Kind::kPixels;
  effects::Rect rect;
  TimePoint expires;  ///< Zero for a region that has never been live.

  effects::Canvas pixels;  ///< The pixels, with the same size as `rect`.

  std::size_t chip = 0;             ///< The chip's index in `Config::chips`.
  std::vector<std::uint16_t> dots;  ///< The levels, in 16 bits whatever the chip's depth.

  /// The visual, which must outlive the frame loop. Null means plain white.
  effects::Visual* visual = nullptr;
  effects::View view;
  effects::Rgb tint{1, 1, 1};
  Timeline timeline;
};

inline constexpr std::size_t kMaxSources = 32;

/// Identifies one frame of one source. Neither number is ever 0 for a real frame.
struct FrameId {
  std::uint64_t source = 0;
  std::uint64_t sequence = 0;

  bool operator==(const FrameId&) const = default;
};

struct SourceFrame {
  FrameId id;
  int priority = 0;
  config::OnLoss on_loss;
  TimePoint live_since;  ///< The time at which the source last began to send after a silence.
  TimePoint due;  ///< No tick before this time uses the frame. Zero for a frame that does not wait.
  TimePoint published_at;  ///< The time of publishing, or `due` if that is later.
  /// The regions, from the bottom up. There are at most `config::kMaxPatches`.
  std::vector<SourceRegion> regions;
};

/// The state of one source when a picture was composed.
struct SourceState {
  FrameId id;
  bool live = false;
  /// Whether any part of the source is shown, even if it only stays after the source was lost.
  bool shown = false;
  std::uint64_t dropped = 0;  ///< The number of the source's earlier frames that no tick used.
};

using SourceStates = std::array<SourceState, kMaxSources>;

}  // namespace dotlight::render
