#pragma once

#include <memory>

#include "server/api/auth/access_policy.h"
#include "server/api/controller/controller.h"
#include "server/api/listener.h"

namespace dotlight::api {

/// Serves `ControllerService` over gRPC, with reflection and the health service, on its own
/// threads.
class GrpcServer {
 public:
  /// Throws a `std::runtime_error` with a message for the user. The arguments must outlive the
  /// server.
  GrpcServer(Controller& controller, const AccessPolicy& policy, const Listener& listener);

  /// Cancels the calls in progress.
  ~GrpcServer();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::api
