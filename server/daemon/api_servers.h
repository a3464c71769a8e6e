#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "server/api/auth/access_policy.h"
#include "server/api/grpc/grpc_server.h"
#include "server/api/http/transport/http_server.h"
#include "server/api/listener.h"
#include "server/api/wled/device.h"

namespace dotlight::daemon {

/// Where WLED's clients are served, and which. A change closes their connections.
struct WledPlace {
  Ipv4Address address{};
  std::uint16_t port = 0;
  std::vector<Subnet> allow;

  bool operator==(const WledPlace&) const = default;
};

/// The two TCP ports of the API, and that for WLED's clients.
struct ApiPorts {
  /// Binds the ports, even if `previous` still holds them. A failure throws a `std::runtime_error`
  /// with a message for the user.
  explicit ApiPorts(const config::Config& config, const ApiPorts* previous = nullptr);

  Ipv4Address address;
  api::Listener http;
  api::Listener grpc;
  std::optional<WledPlace> wled_place;
  std::optional<api::Listener> wled;
};

/// The API's ports and access policy, and its HTTP and gRPC servers once they are started.
class ApiServers {
 public:
  ApiServers(ApiPorts ports, api::AccessPolicy policy);

  /// Starts to serve. The arguments must outlive the servers, and the monitor must be stopped while
  /// they are destroyed.
  void Start(control::Controller& controller, const StateFolder& state);

  /// Returns whether new servers would be the same as these, including the tokens and the
  /// certificate.
  [[nodiscard]] bool MatchesConfig(const config::Config& config,
                                   const api::AccessPolicy& policy) const;

  [[nodiscard]] const ApiPorts& ports() const { return ports_; }

 private:
  ApiPorts ports_;
  api::AccessPolicy policy_;
  std::unique_ptr<api::HttpServer> http_;
  std::unique_ptr<api::GrpcServer> grpc_;
  std::unique_ptr<api::wled::Device> wled_device_;
  std::unique_ptr<api::HttpServer> wled_;
};

}  // namespace dotlight::daemon
