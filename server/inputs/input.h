#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "config/inputs.h"
#include "server/inputs/senders.h"
#include "server/inputs/status.h"
#include "server/inputs/wire.h"

namespace dotlight::inputs {

/// The address, netmask and MAC address at which a sender reaches this host.
struct LocalEndpoint {
  Ipv4Address address{};
  Ipv4Address netmask{};
  std::array<std::uint8_t, 6> mac{};

  [[nodiscard]] Ipv4Address broadcast() const;
};

struct Datagram {
  Bytes bytes;
  IpAddress from;
  std::uint16_t port = 0;  ///< The sender's port.
  LocalEndpoint local{};
  bool broadcast = false;
};

/// Sends a datagram from the input's own port, and from the address of `local`.
using Send = std::function<void(Bytes bytes, const Ipv4Address& to, std::uint16_t port,
                                const LocalEndpoint& local)>;

/// The port of an input, and what it receives there in addition to IPv4 unicast.
struct ListenSpec {
  std::uint16_t port = 0;
  bool broadcast = false;
  bool ipv6 = false;
  std::vector<IpAddress> groups{};
};

class PatchedLevels;

/// The receiver of one protocol. It has no sockets and reads no clock. Only one thread at a time
/// may use it.
class Input {
 public:
  virtual ~Input() = default;

  void Receive(const Datagram& datagram, TimePoint now);

  /// Shows the data that has arrived, and does any work that is due. Returns the time at which it
  /// must be called again. It must also be called whenever no more datagrams are waiting.
  virtual TimePoint Update(TimePoint now) = 0;

  /// Notifies the input that new sockets have been opened, or that a cable has been plugged in.
  virtual void NetworkChanged(TimePoint /*now*/) {}

  /// Returns the levels that the input shows.
  virtual PatchedLevels& levels() = 0;

  [[nodiscard]] std::string_view name() const { return name_; }
  /// Returns what the input listens to. Only the multicast groups ever change, and
  /// `listen_revision` changes when they do.
  [[nodiscard]] virtual ListenSpec listen_spec() const = 0;
  [[nodiscard]] virtual std::uint64_t listen_revision() const { return 0; }

  [[nodiscard]] virtual InputStatus Status(TimePoint now) const;

 protected:
  struct Outcome {
    Sender* sender = nullptr;
    Drop drop = nullptr;
  };

  /// A burst that has had no datagram for this long is over, even if it is not complete.
  static constexpr std::chrono::milliseconds kBurstGap{10};

  /// `settings` must outlive the input.
  Input(std::string_view name, const config::Input& settings) : name_(name), settings_(settings) {}

  virtual Outcome Handle(const Datagram& datagram, TimePoint now) = 0;

  /// Records a universe or offset that is in no patch, and returns the outcome for its datagram.
  Outcome Unpatched(Sender& sender, std::uint32_t universe_or_offset);

  SenderTable& senders() { return senders_; }

 private:
  std::string_view name_;
  const config::Input& settings_;
  PacketCounts counts_;
  RecentList unpatched_;
  SenderTable senders_;
};

/// Lets `std::visit` take one lambda for each kind of packet.
template <typename... Handlers>
struct Overloaded : Handlers... {
  using Handlers::operator()...;
};

}  // namespace dotlight::inputs
