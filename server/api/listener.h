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
  /// Takes over a socket that does not block. It must turn away one that is not `accepted`.
  using Handler = std::function<void(int socket, bool accepted)>;

  /// The host need not have the address yet, and `previous_listeners` may still have the port.
  /// `protocol` and `key` are for the message of the `std::runtime_error` that a failure throws.
  Listener(const Ipv4Address& address, std::uint16_t port, std::string_view protocol,
           std::string_view key, const std::vector<const Listener*>& previous_listeners);

  /// Accepts until a stop is requested.
  void Run(const std::stop_token& stop, const Handler& handler);

 private:
  struct Client {
    int socket = -1;
    ino_t inode = 0;
    Ipv4Address address{};
  };

  bool Accepts(const Client& client);

  Descriptor socket_;
  std::vector<Client> clients_;
};

}  // namespace dotlight::api
