#include "server/inputs/dmx/bursts.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dotlight::inputs {

void Bursts::Add(DmxStream& stream) {
  streams_.push_back(&stream);
  grown_ = true;
}

void Bursts::Remove(const DmxStream& stream) { std::erase(streams_, &stream); }

// Counting universes alone would stay out of step for ever after one lost datagram, if the sender's
// pauses are too short to end a burst by themselves.
bool Bursts::Begins(DmxStream& stream, TimePoint now) {
  const Duration pause = now - std::exchange(last_levels_, now);
  const bool opens =
      stream.lead > 0.5 && pause >= kShortestPause && pause >= stream.usual_pause / 2;
  if (const Duration period = now - stream.last_seen; period > Duration()) {
    stream.lead = std::lerp(stream.lead, std::min(Seconds(pause) / period, 1.0), 0.25);
    stream.usual_pause += (std::min(pause, period) - stream.usual_pause) / 4;
  }
  return stream.awaited_sync == 0 && (stream.is_pending || opens);
}

bool Bursts::Complete(std::size_t patched) const {
  const auto settled = [](const DmxStream* stream) {
    return stream->is_pending || stream->awaited_sync != 0;
  };
  return (!grown_ || streams_.size() >= patched) && std::ranges::all_of(streams_, settled);
}

std::optional<TimePoint> Bursts::open_since() const {
  const auto open = [](const DmxStream* stream) {
    return stream->is_pending && stream->awaited_sync == 0;
  };
  return std::ranges::any_of(streams_, open) ? std::optional(last_levels_) : std::nullopt;
}

}  // namespace dotlight::inputs
