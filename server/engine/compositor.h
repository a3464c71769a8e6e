#pragma once

#include <array>
#include <span>
#include <vector>

#include "server/engine/scene.h"
#include "server/engine/sources.h"

namespace dotlight::engine {

/// What one source had to offer for a frame.
struct Offer {
  FrameId id;
  bool live = false;
  bool shown = false;         ///< Some of it, even if it is only what is left after its loss.
  std::uint64_t dropped = 0;  ///< Its earlier frames that no tick took.
};

using Offers = std::array<Offer, kMaxSources>;

/// A chip that takes its levels from a layer, and not from the canvas.
struct RawDots {
  const Layer* layer = nullptr;
  float gain = 1;
  bool full = false;  ///< All at the highest level instead.
};

/// Stacks the sources' layers on the scene. A higher priority lies on top, and among equals the one
/// that began last, so two steady senders never flicker. What stays of a lost layer lies under all
/// that are live.
class Compositor {
 public:
  /// Live sources fade in and out over `live_fade`. `sources` must outlive the compositor.
  Compositor(SourceTable& sources, effects::Size canvas, const Scene& scene,
             Duration live_fade = {});

  /// While no other thread uses it. On a canvas of another size, the stage is left empty, and
  /// layers that do not fit are not shown.
  void Reconfigure(effects::Size canvas, Duration live_fade);

  /// For one thread at a time, on which the visuals that are let go of are destroyed.
  void SetStage(const Stage& stage);

  /// For the frame thread. The picture, the dots and the offers hold until the next call. `epoch`
  /// is the clock's.
  const effects::Canvas& Compose(TimePoint now, TimePoint show_at, TimePoint epoch = {});
  /// It changes whenever the picture is drawn anew, which is only when something has moved.
  [[nodiscard]] std::uint64_t picture_number() const { return picture_number_; }
  /// Whether it will change with no new frame from any source.
  [[nodiscard]] bool moving() const { return moving_; }
  [[nodiscard]] std::span<const RawDots> raw_dots() const { return raw_dots_; }
  [[nodiscard]] const Offers& offers() const { return offers_; }
  /// Of all sources that there have been.
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

 private:
  struct Entry {
    const SourceFrame* frame = nullptr;
    const Layer* layer = nullptr;
    std::size_t slot = 0;
    bool live = false;
    FrameId id;

    bool operator==(const Entry&) const = default;
  };

  /// Fills `stack_`, from the bottom up, with the layers that no other hides.
  void Stack(TimePoint now, TimePoint show_at);
  void Take(FrameId id, Offer& offer);
  const effects::Canvas& Render(const Stage& stage, TimePoint show_at);
  void Draw(const Entry& entry, const Stage& stage, TimePoint show_at, effects::Canvas& canvas);
  /// Moves `coverage_` toward the pixels that the stack has.
  void Cover(TimePoint show_at);

  SourceTable& sources_;
  effects::Canvas picture_;
  effects::Canvas scratch_;
  Mailbox<Stage> stages_;
  Stage last_set_;  ///< This alone belongs to the thread that sets stages.
  ScenePlayer player_;
  TimePoint stage_time_;  ///< When the picture is to be shown, as its stage counts time.

  // Of the last picture that was drawn.
  const effects::Canvas* drawn_ = nullptr;
  std::vector<Entry> drawn_stack_;
  std::uint64_t drawn_revision_ = 0;
  std::uint64_t picture_number_ = 0;
  bool moving_ = true;

  // For a scene that blends or fades the live sources.
  Duration live_fade_;
  effects::Canvas live_;  ///< A pixel stays after its source has gone, to fade out from.
  std::vector<float> coverage_;
  std::vector<std::uint8_t> covered_;
  TimePoint covered_at_;

  std::vector<Entry> stack_;
  std::vector<RawDots> raw_dots_;
  Offers offers_{};
  std::uint64_t dropped_ = 0;
};

}  // namespace dotlight::engine
