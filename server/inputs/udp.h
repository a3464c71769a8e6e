#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "server/inputs/interfaces.h"

/// What UDP sockets must do here that Asio has no words for.
namespace dotlight::inputs::udp {

/// Sets a new socket of the binding's family up, and binds it. Throws `std::system_error`.
void Bind(int socket, const Binding& binding, std::uint16_t port);

struct Received {
  Bytes bytes;
  config::IpAddress from;
  std::uint16_t port = 0;
  unsigned interface = 0;
  config::Ipv4Address local{};  ///< Over IPv4: the address that a reply would come from.
  bool broadcast = false;
  Duration stamp{};  ///< When the kernel got it, by the system clock.
};

/// Gives nothing if no datagram waits.
std::optional<Received> Receive(int socket, std::span<std::uint8_t> buffer);

/// Never blocks. A datagram that cannot be sent is lost, as any may be.
void Send(int socket, Bytes bytes, const config::Ipv4Address& to, std::uint16_t port,
          const config::Ipv4Address& from);

/// A socket that becomes readable when a link or an address comes or goes. Throws
/// `std::system_error`.
int OpenNetworkWatch();

}  // namespace dotlight::inputs::udp
