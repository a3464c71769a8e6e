#include "server/engine/compositor.h"

#include <tuple>

namespace dotlight::engine {

Compositor::Compositor(SourceTable& sources, effects::Size canvas, const effects::Effect& effect,
                       TimePoint start)
    : sources_(sources), scene_(canvas), effect_(&effect), start_(start) {}

const effects::Canvas& Compositor::Compose(TimePoint now, TimePoint show_at) {
  const auto rank = [](const SourceFrame& frame) {
    return std::tuple(frame.priority, frame.live_since, frame.id.source);
  };
  const SourceFrame* winner = nullptr;
  std::size_t winning_slot = 0;
  for (std::size_t slot = 0; slot < offers_.size(); ++slot) {
    const SourceFrame& frame = sources_.Read(slot);
    // However short its timeout, a frame counts for the first tick that sees it.
    const bool fresh = frame.id.source != 0 && frame.id != offers_[slot].id;
    offers_[slot] = {.id = frame.id, .live = fresh || now < frame.expires};
    if (offers_[slot].live && (winner == nullptr || rank(frame) > rank(*winner))) {
      winner = &frame;
      winning_slot = slot;
    }
  }
  if (winner != nullptr) {
    offers_[winning_slot].shown = true;
    return winner->canvas;
  }
  effect().render(scene_, Seconds(show_at - start_).count());
  return scene_;
}

}  // namespace dotlight::engine
