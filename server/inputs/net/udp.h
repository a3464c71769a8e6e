#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "server/inputs/net/interfaces.h"

/// Wrappers for Linux's UDP sockets, including features that Asio does not provide.
namespace dotlight::inputs::udp {

// `Open` creates a socket of the binding's address family, and `Bind` sets it up. Both throw
// `std::system_error`.
int Open(const Binding& binding);
void Bind(int socket, const Binding& binding, std::uint16_t port);

/// Returns the size that the kernel has granted a socket's receive buffer, in the terms of
/// net.core.rmem_max.
std::size_t ReceiveBufferBytes(int socket);

/// Returns how many datagrams the kernel has dropped on a socket. The count wraps around.
std::uint32_t DroppedDatagrams(int socket);

struct Received {
  Bytes bytes;
  IpAddress from;
  std::uint16_t port = 0;
  unsigned interface = 0;
  Ipv4Address local{};  ///< The address that a reply would come from (IPv4 only).
  bool broadcast = false;
  Duration stamp{};  ///< The time at which the kernel received it, by the system clock.
};

/// Reads several datagrams with one system call.
class Reader {
 public:
  static constexpr std::size_t kMaxDatagramsPerRead = 8;
  static constexpr std::size_t kMaxDatagram = 65'536;
  static constexpr std::size_t kMaxBytesPerRead = kMaxDatagramsPerRead * kMaxDatagram;

  Reader();
  ~Reader();

  /// Returns up to `kMaxDatagramsPerRead` waiting datagrams. They are valid until the next call.
  std::span<const Received> Read(int socket);

 private:
  struct Buffers;
  std::unique_ptr<Buffers> buffers_;
};

/// Drops the next waiting message.
void Discard(int socket);

/// Sends a datagram without blocking. If it cannot be sent it is lost, as any datagram may be.
void Send(int socket, Bytes bytes, const Ipv4Address& to, std::uint16_t port,
          const Ipv4Address& from);

/// Returns a socket that becomes readable when a link or an address appears or disappears. Throws
/// `std::system_error`.
int OpenNetworkWatch();

}  // namespace dotlight::inputs::udp
