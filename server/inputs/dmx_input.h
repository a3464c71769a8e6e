#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "server/inputs/bursts.h"
#include "server/inputs/input.h"
#include "server/inputs/patched_levels.h"
#include "server/inputs/universe.h"

namespace dotlight::inputs {

/// Whether `next` is 1 to 19 behind `last`. Further behind is a sender that has started anew.
constexpr bool IsBehind(std::uint8_t last, std::uint8_t next) {
  const auto behind = static_cast<std::uint8_t>(last - next);
  return behind > 0 && behind < 20;
}

/// What Art-Net and sACN share: streams of levels, staged by sender, then merged by universe.
class DmxInput : public Input {
 public:
  TimePoint Tick(TimePoint now) override;
  [[nodiscard]] InputStatus Status(TimePoint now) const override;

 protected:
  struct Rules {
    Duration stream_timeout;  ///< After this silence a stream leaves its merge.
    Duration sync_timeout;
  };

  /// `config` and `settings` must outlive the input.
  DmxInput(std::string_view name, const config::Config& config, const config::Input& settings,
           engine::SourceTable& sources, Rules rules);

  /// Null if it is not patched.
  Universe* FindUniverse(unsigned number);
  static Stream* FindStream(Universe& universe, const Sender& sender, std::uint8_t port = 0);
  Stream& AddStream(unsigned universe, Sender& sender, std::uint8_t port, TimePoint now);
  void RemoveStream(const Stream& stream);
  void Invalidate(unsigned universe);

  /// `sync` is the address to wait for, or 0 to go with the burst.
  void Stage(Stream& stream, Bytes levels, unsigned sync, TimePoint now);
  void Release(Sender& sender, unsigned sync, TimePoint now);

  /// For a sender that has a stream.
  Bursts& BurstsOf(Sender& sender) { return bursts_.at(&sender); }
  /// Whether the sender's sync packets on an address have begun, and not stopped.
  [[nodiscard]] bool Synchronized(Sender& sender, unsigned address, TimePoint now) const;

  /// Nothing is shown until `time`.
  void Withhold(TimePoint time) { withheld_until_ = time; }

  /// For each stream, a few times a second.
  virtual void Sweep(Stream& /*stream*/, TimePoint /*now*/) {}

  std::map<unsigned, Universe>& universes() { return universes_; }
  [[nodiscard]] const std::map<unsigned, Universe>& universes() const { return universes_; }
  PatchedLevels& levels() { return levels_; }
  [[nodiscard]] bool idle() const { return bursts_.empty(); }

 private:
  void SweepAll(TimePoint now);
  void Expire(Universe& universe, TimePoint now);
  void Merge(TimePoint now);

  Rules rules_;
  Duration timeout_;
  PatchedLevels levels_;
  std::map<unsigned, Universe> universes_;
  std::map<Sender*, Bursts> bursts_;  ///< Of the senders that have streams.
  std::vector<unsigned> dirty_;
  std::uint64_t releases_ = 0;
  TimePoint sweep_at_;
  TimePoint withheld_until_;
};

}  // namespace dotlight::inputs
