#include "server/inputs/dmx/bursts.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dotlight::inputs {
namespace {

/// A stream comes first in its frame if the pause before it takes more than this share of its
/// period. Only one pause in a frame can take more than half, so only one stream qualifies.
constexpr double kFirstStreamPauseShare = 0.5;

/// A pause begins a burst only if it is at least this share of the stream's usual pause. Half
/// allows for jitter, but excludes the short gaps inside a burst when the sender changes its order.
constexpr double kMinShareOfUsualPause = 0.5;

/// The weight of the newest measurement in the running averages. With a quarter, the first stream
/// is learnt in about three frames, and one lost or late datagram does not change the choice.
constexpr double kAverageWeight = 0.25;

}  // namespace

void Bursts::Add(DmxStream& stream) {
  streams_.push_back(&stream);
  has_new_stream_ = true;
}

void Bursts::Remove(const DmxStream& stream) { std::erase(streams_, &stream); }

// Counting universes is not enough. If the sender's pauses are shorter than `kBurstGap`, one lost
// datagram would put the count out of step for ever, and each picture would mix two frames. So this
// function learns which stream comes first in a frame: the one that follows the long pause.
bool Bursts::Begins(DmxStream& stream, TimePoint now) {
  const Duration pause = now - std::exchange(last_levels_at_, now);
  const bool follows_frame_pause = stream.pause_share > kFirstStreamPauseShare &&
                                   pause >= kShortestPause &&
                                   pause >= stream.usual_pause * kMinShareOfUsualPause;
  // The pause is limited to the period, so that a new stream does not start with a huge average.
  if (const Duration period = now - stream.last_seen; period > Duration()) {
    stream.pause_share =
        std::lerp(stream.pause_share, std::min(Seconds(pause) / period, 1.0), kAverageWeight);
    stream.usual_pause += (std::min(pause, period) - stream.usual_pause) * kAverageWeight;
  }
  return stream.awaited_sync == 0 && (stream.is_pending || follows_frame_pause);
}

bool Bursts::Complete(std::size_t patched_universes) const {
  const auto ready = [](const DmxStream* stream) {
    return stream->is_pending || stream->awaited_sync != 0;
  };
  return (!has_new_stream_ || streams_.size() >= patched_universes) &&
         std::ranges::all_of(streams_, ready);
}

std::optional<TimePoint> Bursts::open_since() const {
  const auto open = [](const DmxStream* stream) {
    return stream->is_pending && stream->awaited_sync == 0;
  };
  return std::ranges::any_of(streams_, open) ? std::optional(last_levels_at_) : std::nullopt;
}

}  // namespace dotlight::inputs
