#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <stop_token>
#include <string_view>
#include <vector>

#include "config/address.h"
#include "hal/descriptor.h"

namespace dotlight::api {

/// A TCP port, which accepts connections and counts those that are open.
class Listener {
 public:
  /// Takes over a socket that does not block. It must turn away one that is not `welcome`.
  using Handler = std::function<void(int socket, bool welcome)>;

  /// The host need not have the address yet, and `forerunners` may still have the port. `protocol`
  /// and `key` are for the message of the `std::runtime_error` that a failure throws.
  Listener(const config::Ipv4Address& address, std::uint16_t port, std::string_view protocol,
           std::string_view key, const std::vector<const Listener*>& forerunners);

  /// Accepts until a stop is requested.
  void Run(const std::stop_token& stop, const Handler& handler);

 private:
  struct Guest {
    int socket = -1;
    ino_t inode = 0;
    config::Ipv4Address address{};
  };

  bool Welcome(const Guest& guest);

  hal::Descriptor socket_;
  std::vector<Guest> guests_;
};

}  // namespace dotlight::api
