#pragma once

#include <map>
#include <vector>

#include "base/descriptor.h"
#include "server/inputs/net/input_sockets.h"
#include "server/inputs/net/udp.h"
#include "server/sound/sync_packet.h"

/// The sockets for sound packets. Both classes follow the interfaces that `listen` selects, by
/// listing them every few seconds. Each belongs to one thread.
namespace dotlight::sound {

class SyncSender {
 public:
  /// Throws `std::system_error`.
  explicit SyncSender(const Ipv4Address& listen);

  /// Takes the levels of each block, and multicasts those of every second one.
  void Send(Levels levels, float smoothed_volume, TimePoint now);

 private:
  Ipv4Address listen_;
  Descriptor socket_;
  std::vector<Ipv4Address> addresses_;
  TimePoint refresh_at_;
  std::optional<Levels> held_;
};

class SyncReceiver {
 public:
  SyncReceiver(const Ipv4Address& listen, std::vector<Subnet> allow)
      : listen_(listen), allow_(std::move(allow)) {}

  /// Waits for packets, and returns the newest from one sender. Another sender takes over only
  /// after a second of silence. Throws `std::runtime_error` if the port cannot be opened.
  std::optional<Levels> Receive(const Clock& clock);

  /// Ends the wait of `Receive`. Any thread may call this.
  void Wake() { epoll_.Wake(); }

  [[nodiscard]] const IpAddress& sender() const { return sender_; }

 private:
  [[nodiscard]] bool Accepts(const IpAddress& from, TimePoint now) const;

  Ipv4Address listen_;
  std::vector<Subnet> allow_;
  inputs::Epoll epoll_;
  std::map<inputs::Binding, inputs::Socket> sockets_;
  inputs::udp::Reader reader_;
  TimePoint refresh_at_;
  IpAddress sender_;
  TimePoint heard_at_;
};

}  // namespace dotlight::sound
