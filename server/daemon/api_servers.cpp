#include "server/daemon/api_servers.h"

#include <utility>
#include <vector>

namespace dotlight::daemon {
namespace {

std::vector<const api::Listener*> ListenersOf(const ApiPorts* ports) {
  if (ports == nullptr) return {};
  std::vector all{&ports->http, &ports->grpc};
  if (ports->wled) all.push_back(&*ports->wled);
  return all;
}

std::optional<WledPlace> WledPlaceOf(const config::Config& config) {
  if (!config.wled) return std::nullopt;
  return WledPlace{config.listen, config.wled->port, config.wled->allow};
}

}  // namespace

ApiPorts::ApiPorts(const config::Config& config, const ApiPorts* previous)
    : address(config.api_address()),
      http(address, config.api.http_port, "HTTP", "api: {http_port: ...}", ListenersOf(previous)),
      grpc(address, config.api.grpc_port, "gRPC", "api: {grpc_port: ...}", ListenersOf(previous)),
      wled_place(WledPlaceOf(config)) {
  if (wled_place)
    wled.emplace(wled_place->address, wled_place->port, "WLED's JSON", "wled: {port: ...}",
                 ListenersOf(previous));
}

ApiServers::ApiServers(ApiPorts ports, api::AccessPolicy policy)
    : ports_(std::move(ports)), policy_(std::move(policy)) {}

void ApiServers::Start(control::Controller& controller, const StateFolder& state) {
  http_ = std::make_unique<api::HttpServer>(controller, policy_, ports_.http);
  grpc_ = std::make_unique<api::GrpcServer>(controller, policy_, ports_.grpc);
  if (!ports_.wled) return;
  wled_device_ = std::make_unique<api::wled::Device>(controller, state);
  wled_ = std::make_unique<api::HttpServer>(controller, policy_, *ports_.wled, wled_device_.get());
}

bool ApiServers::MatchesConfig(const config::Config& config,
                               const api::AccessPolicy& policy) const {
  return ports_.address == config.api_address() && ports_.wled_place == WledPlaceOf(config) &&
         policy_ == policy;
}

}  // namespace dotlight::daemon
