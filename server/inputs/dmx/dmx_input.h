#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "server/inputs/dmx/bursts.h"
#include "server/inputs/dmx/patched_levels.h"
#include "server/inputs/dmx/universe_merger.h"
#include "server/inputs/input.h"

namespace dotlight::inputs {

/// Returns whether the sequence number `next` is 1 to 19 behind `last`. A number that is further
/// behind means that the sender has restarted.
constexpr bool IsBehind(std::uint8_t last, std::uint8_t next) {
  const auto behind = static_cast<std::uint8_t>(last - next);
  return behind > 0 && behind < 20;
}

/// The base of the Art-Net and sACN inputs. It buffers each sender's levels until their frame is
/// complete, and then merges the streams of each universe.
class DmxInput : public Input {
 public:
  TimePoint Update(TimePoint now) override;
  [[nodiscard]] InputStatus Status(TimePoint now) const override;
  PatchedLevels& levels() override { return levels_; }

 protected:
  struct Rules {
    Duration stream_timeout;  ///< A stream that is silent for this long leaves its merge.
    Duration sync_timeout;
  };

  /// `config` and `settings` must outlive the input.
  DmxInput(std::string_view name, const config::Config& config, const config::Input& settings,
           frame::SourceTable& sources, Rules rules);

  /// Returns the universe's merger, or null if the universe is not patched.
  UniverseMerger* FindUniverse(unsigned number);
  static DmxStream* FindStream(UniverseMerger& universe, const Sender& sender,
                               std::uint8_t port = 0);
  DmxStream& AddStream(unsigned universe, Sender& sender, std::uint8_t port, TimePoint now);
  void RemoveStream(const DmxStream& stream);
  /// Marks a universe as needing a new merge.
  void Invalidate(unsigned universe);

  /// Stores levels as pending. `sync` is the sync address that they wait for, or 0 to release them
  /// with their burst.
  void BufferLevels(const UniverseMerger& universe, DmxStream& stream, Bytes levels, unsigned sync,
                    TimePoint now);
  /// Passes on to the merge the sender's pending levels that wait for `sync` (0 for the burst).
  void Release(Sender& sender, unsigned sync, TimePoint now);

  /// Returns the bursts of a sender, which must have a stream.
  Bursts& BurstsOf(Sender& sender) { return bursts_.at(&sender); }
  /// Returns whether the sender's sync packets on an address have begun and have not timed out.
  [[nodiscard]] bool Synchronized(Sender& sender, unsigned address, TimePoint now) const;

  /// Prevents any levels from being shown until `time`.
  void HoldBackUntil(TimePoint time) { held_back_until_ = time; }

  /// Checks the protocol's own timeouts. It is called for each stream several times a second.
  virtual void CheckTimeouts(DmxStream& /*stream*/, TimePoint /*now*/) {}

  std::map<unsigned, UniverseMerger>& universes() { return universes_; }
  [[nodiscard]] const std::map<unsigned, UniverseMerger>& universes() const { return universes_; }

  [[nodiscard]] bool idle() const { return bursts_.empty(); }

 private:
  /// Returns a note if a stream suggests another size of universe than its patch has.
  [[nodiscard]] std::string NoteOnSize(const DmxStream& stream, bool sends_next_universe) const;
  void CheckAllTimeouts(TimePoint now);
  void Expire(UniverseMerger& universe, TimePoint now);
  void Merge(TimePoint now);

  Rules rules_;
  Duration timeout_;
  PatchedLevels levels_;
  std::map<unsigned, UniverseMerger> universes_;
  std::map<Sender*, Bursts> bursts_;  ///< One entry for each sender that has a stream.
  std::vector<unsigned> dirty_;
  std::uint64_t releases_ = 0;
  TimePoint check_timeouts_at_;
  TimePoint held_back_until_;
};

}  // namespace dotlight::inputs
