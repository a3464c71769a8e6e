#pragma once

#include <array>
#include <atomic>
#include <span>
#include <vector>

#include "effects/effect.h"
#include "server/engine/sources.h"

namespace dotlight::engine {

/// What one source had to offer for a frame.
struct Offer {
  FrameId id;
  bool live = false;
  bool shown = false;  ///< Some of it, even if it is only what is left after its loss.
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
  /// The scene's time runs from `start`. `sources` must outlive the compositor.
  Compositor(SourceTable& sources, effects::Size canvas, const effects::Effect& effect,
             TimePoint start);

  /// Any thread may call these two.
  void SetEffect(const effects::Effect& effect) { effect_ = &effect; }
  [[nodiscard]] const effects::Effect& effect() const { return *effect_; }

  /// For the frame thread. The picture, the dots and the offers hold until the next call.
  const effects::Canvas& Compose(TimePoint now, TimePoint show_at);
  [[nodiscard]] std::span<const RawDots> raw_dots() const { return raw_dots_; }
  [[nodiscard]] const Offers& offers() const { return offers_; }

 private:
  struct Entry {
    const SourceFrame* frame = nullptr;
    const Layer* layer = nullptr;
    std::size_t slot = 0;
    bool live = false;
  };

  /// Fills `stack_`, from the bottom up, with the layers that no other hides.
  void Stack(TimePoint now);
  void Draw(const Entry& entry, TimePoint show_at);

  SourceTable& sources_;
  effects::Canvas picture_;
  effects::Canvas scratch_;
  std::atomic<const effects::Effect*> effect_;
  TimePoint start_;
  std::vector<Entry> stack_;
  std::vector<RawDots> raw_dots_;
  Offers offers_{};
};

}  // namespace dotlight::engine
