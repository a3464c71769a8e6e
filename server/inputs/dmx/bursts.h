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

/// Decides when one sender's staged universes are released together, so that no picture is shown
/// half updated: at the sync packet that they wait for, or else when their burst is over.
class Bursts {
 public:
  struct Sync {
    TimePoint last_seen;
    std::optional<std::uint8_t> sequence;
  };

  /// A sender's sync addresses past this many are not held for.
  static constexpr std::size_t kMaxSyncs = 8;

  void Add(DmxStream& stream);
  void Remove(const DmxStream& stream);
  [[nodiscard]] const std::vector<DmxStream*>& streams() const { return streams_; }

  /// Call it as levels come for `stream`, before they are staged. Returns whether they begin a new
  /// burst: they replace levels that are still staged, or are those that usually follow the pause.
  bool Begins(DmxStream& stream, TimePoint now);

  /// Whether every stream that waits for no sync is staged. A sender that has just added a universe
  /// may be about to add more, unless it has all of the `patched`.
  [[nodiscard]] bool Complete(std::size_t patched) const;

  /// When the last levels came, if any that are staged wait for no sync.
  [[nodiscard]] std::optional<TimePoint> open_since() const;

  /// Calls `release` for each staged stream that waits for `sync`, which is 0 for the burst.
  /// Returns whether there was any.
  template <typename Function>
  bool Release(unsigned sync, Function release) {
    bool any = false;
    for (DmxStream* stream : streams_) {
      if (!stream->is_pending || stream->awaited_sync != sync) continue;
      stream->is_pending = false;
      any = true;
      release(*stream);
    }
    if (sync == 0) grown_ = false;
    return any;
  }

  std::map<unsigned, Sync> syncs;  ///< By address: those on which a sync packet has come.

 private:
  std::vector<DmxStream*> streams_;
  TimePoint last_levels_;
  bool grown_ = false;
};

}  // namespace dotlight::inputs
