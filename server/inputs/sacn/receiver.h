#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

#include "server/inputs/dmx_input.h"
#include "server/inputs/sacn/packets.h"

namespace dotlight::inputs::sacn {

class Receiver final : public DmxInput {
 public:
  /// Past this many in a universe, a sender gets in only in place of one of lower priority.
  static constexpr std::size_t kMaxStreams = 8;
  static constexpr std::size_t kMaxSyncGroups = 16;

  /// `config` and `settings` must outlive the receiver.
  Receiver(const config::Config& config, const config::SacnInput& settings,
           engine::SourceTable& sources);

  void NetworkChanged(TimePoint now) override;
  [[nodiscard]] Reach reach() const override;
  [[nodiscard]] std::uint64_t reach_revision() const override { return reach_revision_; }

 private:
  Outcome Handle(const Datagram& datagram, TimePoint now) override;
  Outcome HandleData(const Data& data, const Datagram& datagram, TimePoint now);
  Outcome HandleSync(const Sync& sync, const Datagram& datagram, TimePoint now);
  void Sweep(Stream& stream, TimePoint now) override;

  /// Null if the universe takes no more streams.
  Stream* Admit(Universe& universe, Sender& sender, const Data& data, TimePoint now);
  void TakeLevels(Stream& stream, const Data& data, TimePoint now);
  void Terminate(const Stream& stream, Universe& universe, TimePoint now);
  void Join(unsigned sync_address, TimePoint now);

  const config::SacnInput& settings_;
  bool ipv6_;
  std::map<unsigned, TimePoint> sync_groups_;  ///< When each was last named.
  std::uint64_t reach_revision_ = 0;
};

}  // namespace dotlight::inputs::sacn
