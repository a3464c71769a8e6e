#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "base/descriptor.h"
#include "base/ip_address.h"
#include "server/loop/event_loop.h"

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
           std::string_view port_key,
           const std::vector<std::shared_ptr<const Listener>>& old_listeners);

  /// Accepts connections on the event loop. When the subscription ends, the port stops listening.
  [[nodiscard]] Subscription Serve(EventLoop& loop, Handler handler) const;

 private:
  Descriptor socket_;
};

}  // namespace dotlight::api
