#include "server/api/listener.h"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>
#include <utility>

#include "server/api/limits.h"

namespace dotlight::api {
namespace {

/// The send buffer is small, so that a stalled client finds little old data when it reads again.
constexpr int kSendBufferBytes = 64 * 1024;

void SetOption(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof value);
}

ino_t InodeOf(int descriptor) {
  struct stat file{};
  return fstat(descriptor, &file) == 0 && S_ISSOCK(file.st_mode) ? file.st_ino : 0;
}

struct Client {
  int socket = -1;
  ino_t inode = 0;
  Ipv4Address address{};
};

/// Counts the client and returns true, unless it would exceed a limit on connections.
bool TryAdd(std::vector<Client>& clients, const Client& client) {
  // gRPC does not report when it closes a connection. A closed one is recognised by its descriptor,
  // which no longer refers to the same inode.
  std::erase_if(clients, [](const Client& other) { return InodeOf(other.socket) != other.inode; });

  const bool local = IsLoopback(client.address);
  const auto same_group = std::ranges::count_if(
      clients, [&](const Client& other) { return IsLoopback(other.address) == local; });
  const auto same_host = local ? 0 : std::ranges::count(clients, client.address, &Client::address);
  if (std::cmp_greater_equal(same_group, kMaxConnections) ||
      std::cmp_greater_equal(same_host, kMaxConnectionsPerHost))
    return false;
  clients.push_back(client);
  return true;
}

/// Returns the likely reason why `port` could not be bound.
std::string ExplainBindError(const std::error_code& error, std::uint16_t port) {
  constexpr int kFirstOutgoingPort = 32768;
  if (error == std::errc::permission_denied)
    return "A port below 1024 needs the capability CAP_NET_BIND_SERVICE, which the service has.";
  std::string reason = "Is dotlightd already running, or another server?";
  if (port >= kFirstOutgoingPort) {
    reason += fmt::format(
        " If not, wait a minute or use a port below {}, because Linux also gives higher ports to "
        "outgoing connections.",
        kFirstOutgoingPort);
  }
  return reason;
}

}  // namespace

Listener::Listener(const Ipv4Address& address, std::uint16_t port, std::string_view protocol,
                   std::string_view port_key,
                   const std::vector<std::shared_ptr<const Listener>>& old_listeners)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
  SetOption(socket_.get(), SOL_SOCKET, SO_REUSEADDR, 1);
  SetOption(socket_.get(), IPPROTO_IP, IP_FREEBIND, 1);
  // A reload binds the new ports before it closes the old ones, so that a failure leaves the old
  // API running. The port is often the same, and Linux allows that only if both sockets have
  // SO_REUSEPORT. The option is cleared straight after the bind, and is never set at start-up. If
  // it stayed set, a second daemon could bind the same port and take some of the connections.
  const auto set_reuse_port = [&](int enabled) {
    for (const auto& old : old_listeners) {
      for (const Listener* each : {old.get(), static_cast<const Listener*>(this)})
        SetOption(each->socket_.get(), SOL_SOCKET, SO_REUSEPORT, enabled);
    }
  };
  const sockaddr_in local{AF_INET, htons(port), std::bit_cast<in_addr>(address), {}};
  set_reuse_port(1);
  const bool bound =
      bind(socket_.get(), reinterpret_cast<const sockaddr*>(&local), sizeof local) == 0 &&
      listen(socket_.get(), SOMAXCONN) == 0;
  const std::error_code error(errno, std::generic_category());
  set_reuse_port(0);
  if (bound) return;
  throw std::runtime_error(fmt::format("cannot serve {} on {}:{}: {}. {} '{}' picks another port.",
                                       protocol, FormatAddress(address), port, error.message(),
                                       ExplainBindError(error, port), port_key));
}

Subscription Listener::Serve(EventLoop& loop, Handler handler) const {
  auto accept_one = [this, handler = std::move(handler),
                     clients = std::vector<Client>()]() mutable -> Duration {
    sockaddr_in peer{};
    socklen_t size = sizeof peer;
    const int socket = accept4(socket_.get(), reinterpret_cast<sockaddr*>(&peer), &size,
                               SOCK_NONBLOCK | SOCK_CLOEXEC);
    // When there are no free descriptors, trying again at once would be a busy loop.
    if (socket < 0) return std::chrono::milliseconds(errno == EMFILE || errno == ENFILE ? 100 : 0);
    SetOption(socket, IPPROTO_TCP, TCP_NODELAY, 1);
    SetOption(socket, SOL_SOCKET, SO_SNDBUF, kSendBufferBytes);
    handler(socket,
            TryAdd(clients, {socket, InodeOf(socket), std::bit_cast<Ipv4Address>(peer.sin_addr)}));
    return {};
  };
  return EndedBy([this, accepting = loop.WhenReadable(socket_, std::move(accept_one))]() mutable {
    accepting.reset();
    shutdown(socket_.get(), SHUT_RD);
  });
}

}  // namespace dotlight::api
