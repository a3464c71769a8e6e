#pragma once

#include <array>
#include <atomic>

#include "effects/effect.h"
#include "server/engine/sources.h"

namespace dotlight::engine {

/// What one source had to offer for a frame.
struct Offer {
  FrameId id;
  bool live = false;
  bool shown = false;
};

using Offers = std::array<Offer, kMaxSources>;

/// Chooses the picture: the live source of the highest priority or, with none, the scene. Among
/// equals the one that began last wins, so two steady senders never flicker.
class Compositor {
 public:
  /// The scene's time runs from `start`. `sources` must outlive the compositor.
  Compositor(SourceTable& sources, effects::Size canvas, const effects::Effect& effect,
             TimePoint start);

  /// Any thread may call these two.
  void SetEffect(const effects::Effect& effect) { effect_ = &effect; }
  [[nodiscard]] const effects::Effect& effect() const { return *effect_; }

  /// For the frame thread. The picture and the offers hold until the next call.
  const effects::Canvas& Compose(TimePoint now, TimePoint show_at);
  [[nodiscard]] const Offers& offers() const { return offers_; }

 private:
  SourceTable& sources_;
  effects::Canvas scene_;
  std::atomic<const effects::Effect*> effect_;
  TimePoint start_;
  Offers offers_{};
};

}  // namespace dotlight::engine
