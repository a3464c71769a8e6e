#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/mailbox.h"
#include "server/render/scene_player.h"
#include "server/render/source_frame.h"

namespace dotlight::render {

/// A chip that takes its levels from a layer, and not from the canvas.
struct RawDots {
  const SourceRegion* region = nullptr;
  float gain = 1;
  bool full = false;  ///< All at the highest level instead.
};

/// Stacks the sources' layers on the scene. A higher priority lies on top, and among equals the one
/// that began last, so two steady senders never flicker. What stays of a lost layer lies under all
/// that are live.
class Compositor {
 public:
  /// Live sources fade in and out over `live_fade`.
  Compositor(effects::Size canvas, const Scene& scene, Duration live_fade = {});

  /// While no other thread uses it. On a canvas of another size, the stage is left empty, and
  /// layers that do not fit are not shown.
  void Reconfigure(effects::Size canvas, Duration live_fade);

  /// For one thread at a time, on which the visuals that are let go of are destroyed.
  void SetScene(const ActiveScene& active);

  /// For the frame thread. The picture, the dots and the offers hold until the next call. `epoch`
  /// is the clock's.
  const effects::Canvas& Compose(std::span<const SourceFrame* const> sources, TimePoint now,
                                 TimePoint show_at, TimePoint epoch = {});
  /// It changes whenever the picture is drawn anew, which is only when something has moved.
  [[nodiscard]] std::uint64_t picture_number() const { return picture_number_; }
  /// Whether it will change with no new frame from any source.
  [[nodiscard]] bool moving() const { return moving_; }
  [[nodiscard]] std::span<const RawDots> raw_dots() const { return raw_dots_; }
  [[nodiscard]] const SourceStates& source_states() const { return source_states_; }
  /// Of all sources that there have been.
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

 private:
  struct Entry {
    const SourceFrame* frame = nullptr;
    const SourceRegion* region = nullptr;
    std::size_t slot = 0;
    bool live = false;
    FrameId id;

    bool operator==(const Entry&) const = default;
  };

  /// Fills `stack_`, from the bottom up, with the layers that no other hides.
  void BuildStack(std::span<const SourceFrame* const> sources, TimePoint now);
  void CountDropped(FrameId id, SourceState& state);
  const effects::Canvas& Render(const ActiveScene& active, TimePoint show_at);
  void Draw(const Entry& entry, const ActiveScene& active, TimePoint show_at,
            effects::Canvas& canvas);
  /// Moves `coverage_` toward the pixels that the stack has.
  void UpdateCoverage(TimePoint show_at);

  effects::Canvas picture_;
  effects::Canvas scratch_;
  Mailbox<ActiveScene> active_scenes_;
  ActiveScene last_set_;  ///< This alone belongs to the thread that sets stages.
  ScenePlayer player_;
  TimePoint scene_time_;  ///< When the picture is to be shown, as its stage counts time.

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
  SourceStates source_states_{};
  std::uint64_t dropped_ = 0;
};

}  // namespace dotlight::render
