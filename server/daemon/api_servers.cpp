#include "server/daemon/api_servers.h"

#include <utility>
#include <vector>

namespace dotlight::daemon {
namespace {

std::vector<const api::Listener*> ListenersOf(const ApiPorts* ports) {
  if (ports == nullptr) return {};
  return {&ports->http, &ports->grpc};
}

}  // namespace

ApiPorts::ApiPorts(const config::Config& config, const ApiPorts* previous)
    : address(config.api_address()),
      http(address, config.api.http_port, "HTTP", "http_port", ListenersOf(previous)),
      grpc(address, config.api.grpc_port, "gRPC", "grpc_port", ListenersOf(previous)) {}

ApiServers::ApiServers(ApiPorts ports, api::AccessPolicy policy)
    : ports_(std::move(ports)), policy_(std::move(policy)) {}

void ApiServers::Start(control::Controller& controller) {
  http_ = std::make_unique<api::HttpServer>(controller, policy_, ports_.http);
  grpc_ = std::make_unique<api::GrpcServer>(controller, policy_, ports_.grpc);
}

bool ApiServers::MatchesConfig(const config::Config& config,
                               const api::AccessPolicy& policy) const {
  return ports_.address == config.api_address() && policy_ == policy;
}

}  // namespace dotlight::daemon
