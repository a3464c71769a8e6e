#include "server/inputs/net/udp.h"

#include <linux/rtnetlink.h>
#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <system_error>

namespace dotlight::inputs::udp {
namespace {

/// The socket buffers are large because a frame arrives as one burst, and the reply to a poll is
/// sent as one. The kernel limits the size to net.core.rmem_max and wmem_max.
constexpr int kBufferBytes = 2 * 1024 * 1024;

void Check(int result) {
  if (result < 0) throw std::system_error(errno, std::generic_category());
}

template <typename T>
void SetOption(int socket, int level, int name, const T& value) {
  Check(setsockopt(socket, level, name, &value, sizeof value));
}

template <typename SocketAddress>
void BindTo(int socket, const SocketAddress& address) {
  Check(bind(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address));
}

sockaddr_in SocketAddressOf(const Ipv4Address& address, std::uint16_t port) {
  return {.sin_family = AF_INET,
          .sin_port = htons(port),
          .sin_addr = std::bit_cast<in_addr>(address),
          .sin_zero = {}};
}

// `BindIpv4` and `BindIpv6` turn MULTICAST_ALL off. A socket then receives only its own group, so
// each datagram is received once.
void BindIpv4(int socket, const Binding& binding, std::uint16_t port) {
  SetOption(socket, SOL_SOCKET, SO_BROADCAST, 1);
  SetOption(socket, IPPROTO_IP, IP_PKTINFO, 1);
  SetOption(socket, IPPROTO_IP, IP_MULTICAST_ALL, 0);
  const sockaddr_in address = SocketAddressOf(binding.address.v4(), port);
  BindTo(socket, address);
  if (IN_MULTICAST(ntohl(address.sin_addr.s_addr))) {
    SetOption(socket, IPPROTO_IP, IP_ADD_MEMBERSHIP,
              ip_mreqn{address.sin_addr, {}, static_cast<int>(binding.device)});
  }
}

void BindIpv6(int socket, const Binding& binding, std::uint16_t port) {
  SetOption(socket, IPPROTO_IPV6, IPV6_V6ONLY, 1);
  SetOption(socket, IPPROTO_IPV6, IPV6_MULTICAST_ALL, 0);
  const auto address = std::bit_cast<in6_addr>(binding.address);
  BindTo(socket, sockaddr_in6{AF_INET6, htons(port), 0, address, binding.device});
  if (IN6_IS_ADDR_MULTICAST(&address)) {
    SetOption(socket, IPPROTO_IPV6, IPV6_JOIN_GROUP, ipv6_mreq{address, binding.device});
  }
}

template <typename T>
T Payload(const cmsghdr* header) {
  T value{};
  std::memcpy(&value, CMSG_DATA(header), sizeof value);
  return value;
}

void ReadControl(msghdr& message, Received& received) {
  for (cmsghdr* header = CMSG_FIRSTHDR(&message); header != nullptr;
       header = CMSG_NXTHDR(&message, header)) {
    if (header->cmsg_level == IPPROTO_IP && header->cmsg_type == IP_PKTINFO) {
      const auto info = Payload<in_pktinfo>(header);
      received.interface = static_cast<unsigned>(info.ipi_ifindex);
      received.local = std::bit_cast<Ipv4Address>(info.ipi_spec_dst);
      received.broadcast = info.ipi_addr.s_addr != info.ipi_spec_dst.s_addr;
    } else if (header->cmsg_level == SOL_SOCKET && header->cmsg_type == SCM_TIMESTAMPNS) {
      const auto time = Payload<timespec>(header);
      received.stamp = std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec);
    }
  }
}

}  // namespace

int Open(const Binding& binding) {
  const int opened =
      socket(binding.address.is_v4() ? AF_INET : AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  Check(opened);
  return opened;
}

void Bind(int socket, const Binding& binding, std::uint16_t port) {
  // Lighting programs on one host share these ports.
  SetOption(socket, SOL_SOCKET, SO_REUSEADDR, 1);
  SetOption(socket, SOL_SOCKET, SO_RCVBUF, kBufferBytes);
  SetOption(socket, SOL_SOCKET, SO_SNDBUF, kBufferBytes);
  SetOption(socket, SOL_SOCKET, SO_TIMESTAMPNS, 1);
  // The host may get the address only later.
  SetOption(socket, IPPROTO_IP, IP_FREEBIND, 1);
  if (binding.device != 0) SetOption(socket, SOL_SOCKET, SO_BINDTOIFINDEX, binding.device);
  (binding.address.is_v4() ? BindIpv4 : BindIpv6)(socket, binding, port);
}

// Linux reports twice the size that it has granted, because it adds room for its own book-keeping.
std::size_t ReceiveBufferBytes(int socket) {
  int bytes = 0;
  socklen_t size = sizeof bytes;
  getsockopt(socket, SOL_SOCKET, SO_RCVBUF, &bytes, &size);
  return static_cast<std::size_t>(bytes) / 2;
}

std::uint32_t DroppedDatagrams(int socket) {
  std::array<std::uint32_t, SK_MEMINFO_VARS> counts{};
  socklen_t size = sizeof counts;
  getsockopt(socket, SOL_SOCKET, SO_MEMINFO, counts.data(), &size);
  return counts[SK_MEMINFO_DROPS];
}

struct Reader::Buffers {
  struct Metadata {
    iovec data;
    sockaddr_in6 from;
    alignas(cmsghdr)
        std::array<char, CMSG_SPACE(sizeof(in_pktinfo)) + CMSG_SPACE(sizeof(timespec))> control;
  };

  /// Prepares a message for the next read. The kernel shortens its lengths to what it has filled
  /// in.
  void Prepare(std::size_t index) {
    auto& [data, from, control] = metadata[index];
    data = {bytes[index].data(), kMaxDatagram};
    messages[index].msg_hdr = {&from, sizeof from, &data, 1, control.data(), control.size(), 0};
  }

  std::array<mmsghdr, kMaxDatagramsPerRead> messages;
  std::array<Metadata, kMaxDatagramsPerRead> metadata;
  std::array<Received, kMaxDatagramsPerRead> received;
  std::array<std::array<std::uint8_t, kMaxDatagram>, kMaxDatagramsPerRead> bytes;
};

// The buffers are not initialised, so their pages use no memory until a datagram reaches them.
Reader::Reader() : buffers_(std::make_unique_for_overwrite<Buffers>()) {
  for (std::size_t index = 0; index < kMaxDatagramsPerRead; ++index) buffers_->Prepare(index);
}

Reader::~Reader() = default;

std::span<const Received> Reader::Read(int socket) {
  auto& [messages, metadata, received, bytes] = *buffers_;
  const auto count = static_cast<std::size_t>(
      std::max(recvmmsg(socket, messages.data(), kMaxDatagramsPerRead, MSG_DONTWAIT, nullptr), 0));
  for (std::size_t index = 0; index < count; ++index) {
    const sockaddr_in6& from = metadata[index].from;
    received[index] = {.bytes = std::span(bytes[index]).first(messages[index].msg_len),
                       .from = std::bit_cast<IpAddress>(from.sin6_addr),
                       .port = ntohs(from.sin6_port)};
    if (from.sin6_family == AF_INET) {
      sockaddr_in v4{};
      std::memcpy(&v4, &from, sizeof v4);
      received[index].from = IpAddress::FromV4(std::bit_cast<Ipv4Address>(v4.sin_addr));
    }
    ReadControl(messages[index].msg_hdr, received[index]);
    buffers_->Prepare(index);
  }
  return std::span(received).first(count);
}

void Discard(int socket) { recv(socket, nullptr, 0, MSG_DONTWAIT); }

void Send(int socket, Bytes bytes, const Ipv4Address& to, std::uint16_t port,
          const Ipv4Address& from) {
  sockaddr_in address = SocketAddressOf(to, port);
  iovec data{const_cast<std::uint8_t*>(bytes.data()), bytes.size()};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in_pktinfo))> control{};
  msghdr message{&address, sizeof address, &data, 1, control.data(), control.size(), 0};
  cmsghdr* header = CMSG_FIRSTHDR(&message);
  header->cmsg_level = IPPROTO_IP;
  header->cmsg_type = IP_PKTINFO;
  header->cmsg_len = CMSG_LEN(sizeof(in_pktinfo));
  const in_pktinfo info{0, std::bit_cast<in_addr>(from), {}};
  std::memcpy(CMSG_DATA(header), &info, sizeof info);
  sendmsg(socket, &message, MSG_DONTWAIT);
}

int OpenNetworkWatch() {
  const int watch = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
  Check(watch);
  BindTo(watch,
         sockaddr_nl{AF_NETLINK, 0, 0, RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR});
  return watch;
}

}  // namespace dotlight::inputs::udp
