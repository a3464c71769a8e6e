#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "config/config.h"
#include "server/engine/sources.h"
#include "server/inputs/dmx_packet.h"

namespace dotlight::inputs {

/// Each datagram adds to `packets`, and to one other count if it was dropped.
struct InputStatus {
  std::string name;
  unsigned first_universe = 0;
  unsigned last_universe = 0;
  std::uint64_t packets = 0;
  std::uint64_t malformed = 0;
  std::uint64_t ignored = 0;  ///< Not levels, or from a sender of lower priority.
  std::uint64_t out_of_order = 0;
  std::uint64_t unpatched = 0;
  std::vector<unsigned> unpatched_universes;  ///< The last few to be newly seen.
};

/// Assembles the universes of one protocol into frames for one source. It has no sockets and reads
/// no clock. `Status` is for any thread, and the rest for one.
class DmxReceiver {
 public:
  /// `protocol` must outlive the receiver.
  DmxReceiver(const DmxProtocol& protocol, const config::DmxInput& settings, effects::Size canvas,
              std::unique_ptr<engine::Source> source);

  void Receive(Bytes datagram, const config::Ipv4Address& from, TimePoint now);

  /// Hands what has arrived since the last call to the source.
  void Flush(TimePoint now);

  [[nodiscard]] InputStatus Status() const;

 private:
  /// The sender whose levels a universe shows.
  struct Holder {
    config::Ipv4Address address{};
    std::array<std::uint8_t, 16> sender{};
    std::uint8_t priority = 0;
    std::uint8_t sequence = 0;
    TimePoint heard;
    TimePoint expires;
  };

  void Accept(const DmxPacket& packet, const config::Ipv4Address& from, TimePoint now);
  void NoteUnpatched(unsigned universe);
  void Store(std::size_t index, Bytes levels);

  const DmxProtocol& protocol_;
  config::DmxInput settings_;
  std::unique_ptr<engine::Source> source_;
  std::vector<Holder> holders_;  ///< One per universe.
  std::vector<std::uint8_t> rgb_;
  TimePoint expires_;  ///< When the last holder does.
  bool changed_ = false;

  mutable std::mutex mutex_;
  InputStatus status_;  ///< Guarded by `mutex_`.
};

}  // namespace dotlight::inputs
