#pragma once

#include <memory>

#include "server/api/auth/access_policy.h"
#include "server/api/controller/controller.h"
#include "server/api/listener.h"
#include "server/api/wled/device.h"

namespace dotlight::api {

/// Serves the JSON API, the metrics, the dashboard and the WebSocket, on its own threads.
class HttpServer {
 public:
  /// With `wled`, it serves that device in place of the API. The arguments must outlive the server.
  HttpServer(Controller& controller, const AccessPolicy& policy, const Listener& listener,
             wled::Device* wled = nullptr);

  /// Drops all connections.
  ~HttpServer();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::api
