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

/// The levels or priorities of up to one universe. The values from index `size` onwards are 0.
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
  std::uint8_t port = 0;  ///< The Physical field of Art-Net.
  TimePoint last_seen;    ///< The time at which its last levels arrived, or else at which it began.
  std::optional<std::uint8_t> sequence;
  std::uint8_t priority = 0;

  /// The newest levels, while they wait for the end of their burst or for their sync.
  ChannelValues pending;
  bool is_pending = false;
  unsigned awaited_sync = 0;  ///< The sync address that `pending` waits for, or 0 for none.
  bool freezes = false;       ///< Whether it keeps waiting after the sync packets have stopped.
  /// The average share of this stream's period that the sender is silent just before sending it.
  double pause_share = 0;
  Seconds usual_pause{};  ///< The average length of that silence.

  /// The highest channel beyond the universe's patches that has lately had a level above 0, or else
  /// 0.
  std::size_t stray_channel = 0;
  TimePoint stray_seen;

  ChannelValues levels;
  /// The serial number, within the input, of this stream's last release. It is 0 before the first.
  std::uint64_t release_number = 0;
  TimePoint merge_from;  ///< The stream takes no part in the merge until this time.

  std::optional<ChannelValues> priorities;  ///< The per-address priorities, if it sends any.
  TimePoint priorities_seen;
  std::optional<std::uint8_t> priorities_sequence;
};

/// The streams of one universe, and their merge.
struct UniverseMerger {
  std::list<DmxStream> streams;
  /// The highest channel that a patch takes.
  std::size_t last_channel = 0;
  /// The `channels_per_universe` of a patch that goes on in the next universe, or else 0.
  std::size_t patched_size = 0;
  bool ltp = false;
  bool dirty = false;  ///< The merge is out of date.
  /// Whether the last merge had several streams, and so set every channel.
  bool merged = false;
  std::uint64_t last_sender = 0;  ///< The id of the sender of the newest stream in the last merge.

  /// After Art-Net's AcCancelMerge command, the next sender becomes the universe's only sender.
  enum class Lock : std::uint8_t { kNone, kForNext, kHeld };
  Lock lock = Lock::kNone;

  struct Result {
    ChannelValues levels;
    TimePoint last_seen;  ///< The latest `last_seen` of the merged streams.
    bool driven = true;   ///< False if all the streams' per-address priorities are 0.
  };

  /// Merges the streams. Each channel takes the level with the highest priority, and among equal
  /// priorities the highest level. With `ltp` (latest takes precedence), all channels come from the
  /// newest stream instead. A channel that no stream drives gets its value from `undriven`, or 0 if
  /// that is empty. Returns nothing if no stream takes part.
  std::optional<Result> Merge(TimePoint now, Bytes undriven);
};

}  // namespace dotlight::inputs
