#include "server/inputs/dmx/universe_merger.h"

#include <utility>

namespace dotlight::inputs {
namespace {

/// 0 is not driving. A packet's priority of 0 does drive, below any other.
unsigned Rank(const DmxStream& stream, std::size_t channel) {
  if (stream.priorities)
    return 2U * std::min<unsigned>(stream.priorities->values[channel], config::kMaxPriority);
  return std::max(2U * stream.priority, 1U);
}

}  // namespace

std::optional<UniverseMerger::Result> UniverseMerger::Merge(TimePoint now, Bytes undriven) {
  const auto counts = [&](const DmxStream& stream) {
    return stream.released > 0 && now >= stream.counts_from;
  };
  const DmxStream* newest = nullptr;
  std::size_t count = 0;
  TimePoint last_seen;
  for (const DmxStream& stream : streams) {
    if (!counts(stream)) continue;
    ++count;
    last_seen = std::max(last_seen, stream.last_seen);
    if (newest == nullptr || stream.released > newest->released) newest = &stream;
  }
  if (newest == nullptr) return std::nullopt;
  last_sender = newest->sender->status.id;

  const bool was_merged = std::exchange(merged, count > 1);
  Result result{newest->levels, last_seen};
  if (merged || was_merged) result.levels.size = config::kUniverseSize;
  if (ltp || (count == 1 && !newest->priorities)) return result;

  result.driven = false;
  for (std::size_t channel = 0; channel < result.levels.size; ++channel) {
    std::pair<unsigned, std::uint8_t> best{0, undriven.empty() ? 0 : undriven[channel]};
    for (const DmxStream& stream : streams) {
      const unsigned rank = counts(stream) ? Rank(stream, channel) : 0;
      if (rank > 0) best = std::max(best, {rank, stream.levels.values[channel]});
    }
    result.levels.values[channel] = best.second;
    result.driven = result.driven || best.first > 0;
  }
  return result;
}

}  // namespace dotlight::inputs
