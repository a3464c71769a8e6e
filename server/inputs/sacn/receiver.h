#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

#include "server/inputs/dmx/dmx_input.h"
#include "server/inputs/sacn/packets.h"

namespace dotlight::inputs::sacn {

class Receiver final : public DmxInput {
 public:
  /// The most streams in one universe. A further sender is accepted only in place of one with a
  /// lower priority.
  static constexpr std::size_t kMaxStreams = 8;
  static constexpr std::size_t kMaxSyncGroups = 16;

  /// `config` and `settings` must outlive the receiver.
  Receiver(const config::Config& config, const config::SacnInput& settings,
           frame::SourceTable& sources);

  void NetworkChanged(TimePoint now) override;
  [[nodiscard]] ListenSpec listen_spec() const override;
  [[nodiscard]] std::uint64_t listen_revision() const override { return listen_revision_; }

 private:
  Outcome Handle(const Datagram& datagram, TimePoint now) override;
  Outcome HandleData(const Data& data, const Datagram& datagram, TimePoint now);
  Outcome HandleSync(const Sync& sync, const Datagram& datagram, TimePoint now);
  void CheckTimeouts(DmxStream& stream, TimePoint now) override;

  /// Adds a stream for the sender. Returns null if the universe has no room for it.
  DmxStream* TryAddStream(UniverseMerger& universe, Sender& sender, const Data& data,
                          TimePoint now);
  void HandleLevels(const UniverseMerger& universe, DmxStream& stream, const Data& data,
                    TimePoint now);
  void Terminate(const DmxStream& stream, UniverseMerger& universe, TimePoint now);
  /// Joins the multicast group of a sync address, unless `kMaxSyncGroups` are in use.
  void JoinSyncGroup(unsigned sync_address, TimePoint now);

  const config::SacnInput& settings_;
  bool ipv6_;
  /// The time at which a data packet last named each joined sync address.
  std::map<unsigned, TimePoint> sync_groups_;
  std::uint64_t listen_revision_ = 0;
};

}  // namespace dotlight::inputs::sacn
