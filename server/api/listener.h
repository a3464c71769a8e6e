#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <stop_token>
#include <string_view>
#include <vector>

#include "base/descriptor.h"
#include "base/ip_address.h"

namespace dotlight::api {

/// A TCP port, which accepts connections and counts those that are open.
class Listener {
 public:
  /// A function that takes ownership of a non-blocking socket. If `accepted` is false, the
  /// connection is over a limit and the function must refuse it.
  using Handler = std::function<void(int socket, bool accepted)>;

  /// Binds the port. The host need not have the address yet. `old_listeners` are those that a
  /// reload is about to replace, and they may still be bound to the port. A failure throws
  /// `std::runtime_error`, with `protocol` and the YAML `port_key`, which sets the port, in its
  /// message.
  Listener(const Ipv4Address& address, std::uint16_t port, std::string_view protocol,
           std::string_view port_key, const std::vector<const Listener*>& old_listeners);

  /// Accepts connections until a stop is requested.
  void Run(const std::stop_token& stop, const Handler& handler);

 private:
  struct Client {
    int socket = -1;
    ino_t inode = 0;
    Ipv4Address address{};
  };

  /// Counts the client and returns true, unless it would exceed a limit on connections.
  bool TryAdd(const Client& client);

  Descriptor socket_;
  std::vector<Client> clients_;
};

}  // namespace dotlight::api
