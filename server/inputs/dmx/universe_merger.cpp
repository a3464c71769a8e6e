#include "server/inputs/dmx/universe_merger.h"

#include <utility>

namespace dotlight::inputs {
namespace {

/// Returns the stream's rank on a channel, or 0 if it does not drive the channel. A per-address
/// priority of 0 does not drive, but a packet priority of 0 does, below any other. Priorities are
/// doubled to leave rank 1 free for that case.
unsigned Rank(const DmxStream& stream, std::size_t channel) {
  if (stream.priorities)
    return 2U * std::min<unsigned>(stream.priorities->values[channel], config::kMaxPriority);
  return std::max(2U * stream.priority, 1U);
}

}  // namespace

std::optional<UniverseMerger::Result> UniverseMerger::Merge(TimePoint now, Bytes undriven) {
  const auto takes_part = [&](const DmxStream& stream) {
    return stream.release_number > 0 && now >= stream.merge_from;
  };
  const DmxStream* newest = nullptr;
  std::size_t count = 0;
  TimePoint last_seen;
  for (const DmxStream& stream : streams) {
    if (!takes_part(stream)) continue;
    ++count;
    last_seen = std::max(last_seen, stream.last_seen);
    if (newest == nullptr || stream.release_number > newest->release_number) newest = &stream;
  }
  if (newest == nullptr) return std::nullopt;
  last_sender = newest->sender->status.id;

  const bool was_merged = std::exchange(merged, count > 1);
  Result result{newest->levels, last_seen};
  // The first result after a merge also sets every channel, to erase the stream that has left.
  if (merged || was_merged) result.levels.size = config::kUniverseSize;
  if (ltp || (count == 1 && !newest->priorities)) return result;

  result.driven = false;
  for (std::size_t channel = 0; channel < result.levels.size; ++channel) {
    std::pair<unsigned, std::uint8_t> best{0, undriven.empty() ? 0 : undriven[channel]};
    for (const DmxStream& stream : streams) {
      const unsigned rank = takes_part(stream) ? Rank(stream, channel) : 0;
      if (rank > 0) best = std::max(best, {rank, stream.levels.values[channel]});
    }
    result.levels.values[channel] = best.second;
    result.driven = result.driven || best.first > 0;
  }
  return result;
}

}  // namespace dotlight::inputs
