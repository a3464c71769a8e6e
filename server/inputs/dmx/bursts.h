#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "server/inputs/dmx/universe_merger.h"

namespace dotlight::inputs {

/// Datagrams closer than this belong to one burst, whatever their order.
inline constexpr std::chrono::milliseconds kShortestPause{1};

/// Decides when one sender's pending universes are released together, so that no picture is shown
/// half updated. They are released by the sync packet that they wait for, or else when their burst
/// is over. A burst is the group of datagrams that carries one frame.
class Bursts {
 public:
  struct Sync {
    TimePoint last_seen;
    std::optional<std::uint8_t> sequence;
  };

  /// The most sync addresses that are tracked for a sender. Levels do not wait for any further one.
  static constexpr std::size_t kMaxSyncs = 8;

  void Add(DmxStream& stream);
  void Remove(const DmxStream& stream);
  [[nodiscard]] const std::vector<DmxStream*>& streams() const { return streams_; }

  /// Returns whether the levels that have just arrived for `stream` begin a new burst. They do if
  /// they replace levels that are still pending, or if this stream usually follows the sender's
  /// pause between frames and there has just been such a pause. Call it before the levels are
  /// stored, because it also measures the sender's timing.
  bool Begins(DmxStream& stream, TimePoint now);

  /// Returns whether the burst is complete: every stream that waits for no sync has pending levels.
  /// A sender that has just added a universe may be about to add more, so its burst counts as
  /// complete only if it has all the patched universes.
  [[nodiscard]] bool Complete(std::size_t patched_universes) const;

  /// Returns the time at which the sender's last levels arrived, if a burst is open. A burst is
  /// open while a stream has pending levels that wait for no sync.
  [[nodiscard]] std::optional<TimePoint> open_since() const;

  /// Calls `release` for each stream whose pending levels wait for the sync address `sync`, or for
  /// the end of the burst if `sync` is 0. Returns whether there was any such stream.
  template <typename Function>
  bool Release(unsigned sync, Function release) {
    bool any = false;
    for (DmxStream* stream : streams_) {
      if (!stream->is_pending || stream->awaited_sync != sync) continue;
      stream->is_pending = false;
      any = true;
      release(*stream);
    }
    if (sync == 0) has_new_stream_ = false;
    return any;
  }

  /// The state of each sync address on which a sync packet has arrived.
  std::map<unsigned, Sync> syncs;

 private:
  std::vector<DmxStream*> streams_;
  TimePoint last_levels_at_;
  /// Whether a stream has been added since the last burst was released.
  bool has_new_stream_ = false;
};

}  // namespace dotlight::inputs
