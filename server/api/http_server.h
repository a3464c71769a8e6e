#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "server/control/controller.h"

namespace dotlight::api {

/// The JSON API, the dashboard and the WebSocket, on one thread of its own.
class HttpServer {
 public:
  /// Throws a `std::runtime_error` fit for the user. `controller` must outlive the server.
  HttpServer(control::Controller& controller, const std::string& address, std::uint16_t port);

  /// Drops all connections. The monitor must have stopped, since it posts replies to them.
  ~HttpServer();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::api
