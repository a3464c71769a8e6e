#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "server/inputs/net/interfaces.h"

/// Linux's UDP sockets, with what is needed here that Asio has no words for.
namespace dotlight::inputs::udp {

// These make a socket of the binding's family, and set it up. They throw `std::system_error`.
int Open(const Binding& binding);
void Bind(int socket, const Binding& binding, std::uint16_t port);

struct Received {
  Bytes bytes;
  IpAddress from;
  std::uint16_t port = 0;
  unsigned interface = 0;
  Ipv4Address local{};  ///< Over IPv4: the address that a reply would come from.
  bool broadcast = false;
  Duration stamp{};  ///< When the kernel got it, by the system clock.
};

/// Takes several datagrams with one system call.
class Reader {
 public:
  static constexpr std::size_t kMaxDatagramsPerRead = 8;
  static constexpr std::size_t kMaxDatagram = 65'536;
  static constexpr std::size_t kMaxBytesPerRead = kMaxDatagramsPerRead * kMaxDatagram;

  Reader();
  ~Reader();

  /// Up to `kMaxDatagramsPerRead` of those that wait. They hold until the next call.
  std::span<const Received> Read(int socket);

 private:
  struct Buffers;
  std::unique_ptr<Buffers> buffers_;
};

/// Drops the next message that waits.
void Discard(int socket);

/// Never blocks. A datagram that cannot be sent is lost, as any may be.
void Send(int socket, Bytes bytes, const Ipv4Address& to, std::uint16_t port,
          const Ipv4Address& from);

/// A socket that becomes readable when a link or an address comes or goes. Throws
/// `std::system_error`.
int OpenNetworkWatch();

}  // namespace dotlight::inputs::udp
