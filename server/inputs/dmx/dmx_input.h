#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "server/inputs/dmx/bursts.h"
#include "server/inputs/dmx/patched_levels.h"
#include "server/inputs/dmx/universe_merger.h"
#include "server/inputs/input.h"

namespace dotlight::inputs {

/// Whether `next` is 1 to 19 behind `last`. Further behind is a sender that has started anew.
constexpr bool IsBehind(std::uint8_t last, std::uint8_t next) {
  const auto behind = static_cast<std::uint8_t>(last - next);
  return behind > 0 && behind < 20;
}

/// What Art-Net and sACN share: streams of levels, staged by sender, then merged by universe.
class DmxInput : public Input {
 public:
  TimePoint Update(TimePoint now) override;
  [[nodiscard]] InputStatus Status(TimePoint now) const override;

 protected:
  struct Rules {
    Duration stream_timeout;  ///< After this silence a stream leaves its merge.
    Duration sync_timeout;
  };

  /// `config` and `settings` must outlive the input.
  DmxInput(std::string_view name, const config::Config& config, const config::Input& settings,
           frame::SourceTable& sources, Rules rules);

  /// Null if it is not patched.
  UniverseMerger* FindUniverse(unsigned number);
  static DmxStream* FindStream(UniverseMerger& universe, const Sender& sender,
                               std::uint8_t port = 0);
  DmxStream& AddStream(unsigned universe, Sender& sender, std::uint8_t port, TimePoint now);
  void RemoveStream(const DmxStream& stream);
  void Invalidate(unsigned universe);

  /// `sync` is the address to wait for, or 0 to go with the burst.
  void BufferLevels(DmxStream& stream, Bytes levels, unsigned sync, TimePoint now);
  void Release(Sender& sender, unsigned sync, TimePoint now);

  /// For a sender that has a stream.
  Bursts& BurstsOf(Sender& sender) { return bursts_.at(&sender); }
  /// Whether the sender's sync packets on an address have begun, and not stopped.
  [[nodiscard]] bool Synchronized(Sender& sender, unsigned address, TimePoint now) const;

  /// Nothing is shown until `time`.
  void HoldBackUntil(TimePoint time) { held_back_until_ = time; }

  /// For each stream, a few times a second.
  virtual void CheckTimeouts(DmxStream& /*stream*/, TimePoint /*now*/) {}

  std::map<unsigned, UniverseMerger>& universes() { return universes_; }
  [[nodiscard]] const std::map<unsigned, UniverseMerger>& universes() const { return universes_; }
  PatchedLevels& levels() { return levels_; }
  [[nodiscard]] bool idle() const { return bursts_.empty(); }

 private:
  void CheckAllTimeouts(TimePoint now);
  void Expire(UniverseMerger& universe, TimePoint now);
  void Merge(TimePoint now);

  Rules rules_;
  Duration timeout_;
  PatchedLevels levels_;
  std::map<unsigned, UniverseMerger> universes_;
  std::map<Sender*, Bursts> bursts_;  ///< Of the senders that have streams.
  std::vector<unsigned> dirty_;
  std::uint64_t releases_ = 0;
  TimePoint check_timeouts_at_;
  TimePoint held_back_until_;
};

}  // namespace dotlight::inputs
