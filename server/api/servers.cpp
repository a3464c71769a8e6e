#include "server/api/servers.h"

namespace dotlight::api {

Servers::Servers(const config::Config& config, const std::filesystem::path& state_folder,
                 const Servers* forerunner)
    : address_(config.api_address()),
      http_port_(address_, config.api.http_port, "HTTP", "http_port", PortsOf(forerunner)),
      grpc_port_(address_, config.api.grpc_port, "gRPC", "grpc_port", PortsOf(forerunner)),
      gate_(config, state_folder) {}

void Servers::Start(control::Controller& controller) {
  http_ = std::make_unique<HttpServer>(controller, gate_, http_port_);
  grpc_ = std::make_unique<GrpcServer>(controller, gate_, grpc_port_);
}

bool Servers::Suit(const config::Config& config, const std::filesystem::path& state_folder) const {
  return address_ == config.api_address() && gate_ == Gate(config, state_folder);
}

std::vector<const Listener*> Servers::PortsOf(const Servers* servers) {
  if (servers == nullptr) return {};
  return {&servers->http_port_, &servers->grpc_port_};
}

}  // namespace dotlight::api
