#pragma once

#include <span>
#include <vector>

#include "base/mailbox.h"
#include "server/render/scene_player.h"
#include "server/render/source_frame.h"

namespace dotlight::render {

/// A chip that takes its levels directly from a source's region, and not from the canvas.
struct RawDots {
  const SourceRegion* region = nullptr;
  float gain = 1;
  bool full = false;  ///< Whether all dots are set to the highest level instead.
};

/// Stacks the sources' regions on top of the scene. A source with a higher priority lies on top.
/// Among equal priorities, the source that began last lies on top, so two steady senders never
/// flicker. A lost region that stays visible lies under all live regions.
class Compositor {
 public:
  /// Live sources fade in and out over `live_fade`.
  Compositor(effects::Size canvas, const Scene& scene, Duration live_fade = {});

  /// Applies a new configuration. Other threads may call only `SetSound` meanwhile. If the
  /// canvas size changes, the scene is cleared, and regions that do not fit are not shown.
  void Reconfigure(effects::Size canvas, Duration live_fade);

  /// Sets the scene to play. Only one thread at a time may call this. Visuals that are no longer
  /// used are destroyed on that thread, never on the frame thread.
  void SetScene(const ActiveScene& active);

  /// Sets the sound that visuals get. Only one thread at a time may call this.
  void SetSound(const effects::Sound& sound) { sounds_.Publish(sound); }

  /// Returns the picture to show at `show_at`. `sources` holds one frame for each slot of the
  /// source table, as `SourceTable::Read` returns them. `now` decides which regions have expired,
  /// and `epoch` is the value of `Clock::Epoch`. Only the frame thread calls this. The picture,
  /// `raw_dots` and `source_states` are valid until the next call. The picture and `raw_dots` may
  /// point into the frames of `sources`, and then also need those frames to stay valid.
  const effects::Canvas& Compose(std::span<const SourceFrame* const> sources, TimePoint now,
                                 TimePoint show_at, TimePoint epoch = {});
  /// Returns a number that changes whenever the picture is redrawn, which happens only when
  /// something has changed.
  [[nodiscard]] std::uint64_t picture_number() const { return picture_number_; }
  /// Returns whether the picture will change even if no source sends a new frame.
  [[nodiscard]] bool moving() const { return moving_; }
  [[nodiscard]] std::span<const RawDots> raw_dots() const { return raw_dots_; }
  [[nodiscard]] const SourceStates& source_states() const { return source_states_; }
  /// Returns the number of frames that no tick used, summed over all sources, including closed
  /// ones.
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

  /// Fills `stack_`, from the bottom up, with the regions that no other region hides. Also updates
  /// `source_states_`.
  void BuildStack(std::span<const SourceFrame* const> sources, TimePoint now);
  /// Resets `state` for the frame `id`, and counts a gap in the sequence numbers as dropped frames.
  void CountDropped(FrameId id, SourceState& state);
  const effects::Canvas& Render(const ActiveScene& active, TimePoint show_at);
  void Draw(const Entry& entry, const ActiveScene& active, TimePoint show_at,
            effects::Canvas& canvas);
  /// Fades `coverage_` toward 1 for the pixels that the stack covers, and toward 0 for the others.
  void UpdateCoverage(TimePoint show_at);

  effects::Canvas picture_;
  effects::Canvas scratch_;
  Mailbox<ActiveScene> active_scenes_;
  ActiveScene last_set_;  ///< The only member that belongs to the thread that calls `SetScene`.
  Mailbox<effects::Sound> sounds_;
  ScenePlayer player_;
  /// The time at which the picture will be shown, in the active scene's time base.
  TimePoint scene_time_;

  // These members describe the last picture that was drawn.
  const effects::Canvas* drawn_ = nullptr;
  std::vector<Entry> drawn_stack_;
  std::uint64_t drawn_revision_ = 0;
  std::uint64_t picture_number_ = 0;
  bool moving_ = true;

  // These members are used when the live sources fade, or when the scene has a layer for them.
  Duration live_fade_;
  /// The live sources' picture. A pixel keeps its colour after its source has gone, so that it can
  /// fade out.
  effects::Canvas live_;
  std::vector<float> coverage_;
  std::vector<std::uint8_t> covered_;
  TimePoint covered_at_;

  std::vector<Entry> stack_;
  std::vector<RawDots> raw_dots_;
  SourceStates source_states_{};
  std::uint64_t dropped_ = 0;
};

}  // namespace dotlight::render
