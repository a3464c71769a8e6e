#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "server/control/controller.h"

namespace dotlight::api {

/// `ControllerService` over gRPC, with reflection and the health service, on threads of its own.
class GrpcServer {
 public:
  /// Throws a `std::runtime_error` fit for the user. `controller` must outlive the server.
  GrpcServer(control::Controller& controller, const std::string& address, std::uint16_t port);

  /// Cancels the calls in progress.
  ~GrpcServer();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::api
