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
#include <system_error>
#include <thread>
#include <utility>

#include "server/api/limits.h"

namespace dotlight::api {
namespace {

/// Small, so that a client that has stalled finds little that is old when it reads again.
constexpr int kSendBufferBytes = 64 * 1024;

void SetOption(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof value);
}

ino_t InodeOf(int descriptor) {
  struct stat file{};
  return fstat(descriptor, &file) == 0 && S_ISSOCK(file.st_mode) ? file.st_ino : 0;
}

}  // namespace

Listener::Listener(const Ipv4Address& address, std::uint16_t port, std::string_view protocol,
                   std::string_view key, const std::vector<const Listener*>& previous_listeners)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  SetOption(socket_.get(), SOL_SOCKET, SO_REUSEADDR, 1);
  SetOption(socket_.get(), IPPROTO_IP, IP_FREEBIND, 1);
  // Only for this moment, so that no other daemon can join in.
  const auto share = [&](int shared) {
    for (const Listener* previous : previous_listeners) {
      for (const Listener* each : {previous, static_cast<const Listener*>(this)})
        SetOption(each->socket_.get(), SOL_SOCKET, SO_REUSEPORT, shared);
    }
  };
  const sockaddr_in own{AF_INET, htons(port), std::bit_cast<in_addr>(address), {}};
  share(1);
  const bool bound =
      bind(socket_.get(), reinterpret_cast<const sockaddr*>(&own), sizeof own) == 0 &&
      listen(socket_.get(), SOMAXCONN) == 0;
  const std::error_code error(errno, std::generic_category());
  share(0);
  if (bound) return;
  throw std::runtime_error(
      fmt::format("cannot serve {} on {}:{}: {}. Is dotlightd already running? 'api: {{{}: ...}}' "
                  "picks another port.",
                  protocol, FormatAddress(address), port, error.message(), key));
}

void Listener::Run(const std::stop_token& stop, const Handler& handler) {
  const std::stop_callback wake(stop, [this] { shutdown(socket_.get(), SHUT_RD); });
  while (!stop.stop_requested()) {
    sockaddr_in peer{};
    socklen_t size = sizeof peer;
    const int socket = accept4(socket_.get(), reinterpret_cast<sockaddr*>(&peer), &size,
                               SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
      // Trying again at once would spin.
      if (errno == EMFILE || errno == ENFILE)
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      continue;
    }
    SetOption(socket, IPPROTO_TCP, TCP_NODELAY, 1);
    SetOption(socket, SOL_SOCKET, SO_SNDBUF, kSendBufferBytes);
    handler(socket, Accepts({socket, InodeOf(socket), std::bit_cast<Ipv4Address>(peer.sin_addr)}));
  }
}

bool Listener::Accepts(const Client& client) {
  // gRPC does not say when it closes a connection, but the descriptor then leads elsewhere.
  std::erase_if(clients_, [](const Client& other) { return InodeOf(other.socket) != other.inode; });

  const bool local = IsLoopback(client.address);
  const auto alike = std::ranges::count_if(
      clients_, [&](const Client& other) { return IsLoopback(other.address) == local; });
  const auto own = local ? 0 : std::ranges::count(clients_, client.address, &Client::address);
  if (std::cmp_greater_equal(alike, kMaxConnections) ||
      std::cmp_greater_equal(own, kMaxConnectionsOfOneHost))
    return false;
  clients_.push_back(client);
  return true;
}

}  // namespace dotlight::api
