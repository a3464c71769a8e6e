#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <list>
#include <optional>

#include "config/inputs.h"
#include "server/inputs/senders.h"
#include "server/inputs/wire.h"

namespace dotlight::inputs {

/// Up to a universe of levels or priorities. Those past `size` are 0.
struct ChannelValues {
  std::array<std::uint8_t, config::kUniverseSize> values{};
  std::size_t size = 0;

  void Assign(Bytes bytes) {
    std::fill(std::ranges::copy(bytes, values.begin()).out, values.end(), 0);
    size = bytes.size();
  }
};

/// What one sender sends to one universe.
struct DmxStream {
  Sender* sender = nullptr;
  unsigned universe = 0;
  std::uint8_t port = 0;  ///< Art-Net's Physical.
  TimePoint last_seen;    ///< Its last levels, or else its beginning.
  std::optional<std::uint8_t> sequence;
  std::uint8_t priority = 0;

  ChannelValues pending;  ///< Its newest levels, while they wait for their burst or their sync.
  bool is_pending = false;
  unsigned awaited_sync = 0;  ///< 0 for none.
  bool freezes = false;       ///< It goes on waiting for a sync that has stopped.
  /// The share of its period for which the sender is typically silent just before it.
  double lead = 0;
  Seconds usual_pause{};  ///< How long that is.

  ChannelValues levels;
  std::uint64_t released = 0;  ///< Rises with each release in its input; 0 before its first.
  TimePoint counts_from;       ///< It takes no part in the merge until then.

  std::optional<ChannelValues> priorities;  ///< Per address.
  TimePoint priorities_seen;
  std::optional<std::uint8_t> priorities_sequence;
};

/// The streams of one universe, and their merge.
struct UniverseMerger {
  std::list<DmxStream> streams;
  bool ltp = false;
  bool dirty = false;             ///< The merge is out of date.
  bool merged = false;            ///< The last one was of several streams, and set every channel.
  std::uint64_t last_sender = 0;  ///< The id of the newest in the last one.

  /// After AcCancelMerge, the next sender becomes the only one.
  enum class Lock : std::uint8_t { kNone, kForNext, kHeld };
  Lock lock = Lock::kNone;

  struct Result {
    ChannelValues levels;
    TimePoint last_seen;  ///< The latest of the streams in it.
    bool driven = true;   ///< False if all their per-address priorities are 0.
  };

  /// Each channel goes to the highest priority, and among equals to the highest level; or all to
  /// the newest stream if `ltp`. One that nobody drives gets its value in `undriven`, if that has
  /// any. Gives nothing if no stream counts.
  std::optional<Result> Merge(TimePoint now, Bytes undriven);
};

}  // namespace dotlight::inputs
