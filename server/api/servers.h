#pragma once

#include <filesystem>
#include <memory>

#include "server/api/gate.h"
#include "server/api/grpc_server.h"
#include "server/api/http_server.h"
#include "server/api/listener.h"

namespace dotlight::api {

/// The API's two ports, their gate, and once they are started, their servers.
class Servers {
 public:
  /// Takes the ports, even those that `forerunner` still has. Throws a `std::runtime_error` fit for
  /// the user.
  Servers(const config::Config& config, const std::filesystem::path& state_folder,
          const Servers* forerunner = nullptr);

  /// `controller` must outlive this, and the monitor must be stopped while this is destroyed.
  void Start(control::Controller& controller);

  /// Whether new ones would be the same, down to their tokens and their certificate. Throws what
  /// `Gate` does.
  [[nodiscard]] bool Suit(const config::Config& config,
                          const std::filesystem::path& state_folder) const;

 private:
  static std::vector<const Listener*> PortsOf(const Servers* servers);

  config::Ipv4Address address_;
  Listener http_port_;
  Listener grpc_port_;
  Gate gate_;
  std::unique_ptr<HttpServer> http_;
  std::unique_ptr<GrpcServer> grpc_;
};

}  // namespace dotlight::api
