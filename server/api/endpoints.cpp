#include "server/api/endpoints.h"

#include <utility>

namespace dotlight::api {
namespace {

std::vector<const Listener*> ListenersOf(const Endpoints* endpoints) {
  if (endpoints == nullptr) return {};
  std::vector all{&endpoints->http, &endpoints->grpc};
  if (const auto& wled = endpoints->wled) all.push_back(&*wled);
  return all;
}

std::optional<Listener> ListenForWled(const config::Config& config, const Endpoints* previous) {
  if (!config.wled) return std::nullopt;
  return Listener(config.listen, config.wled->port, "WLED's JSON", "wled: {port: ...}",
                  ListenersOf(previous));
}

}  // namespace

Endpoints::Endpoints(const config::Config& config, std::optional<Tls> tls,
                     const std::filesystem::path& state_folder, const Endpoints* previous)
    : http(config.api_address(), config.api.http_port, "HTTP", "api: {http_port: ...}",
           ListenersOf(previous)),
      grpc(config.api_address(), config.api.grpc_port, "gRPC", "api: {grpc_port: ...}",
           ListenersOf(previous)),
      wled(ListenForWled(config, previous)),
      policy(config, std::move(tls), state_folder),
      address_(config.api_address()),
      wled_place_(WledPlaceOf(config)) {}

bool Endpoints::Suit(const config::Config& config, const AccessPolicy& other) const {
  return address_ == config.api_address() && wled_place_ == WledPlaceOf(config) && policy == other;
}

std::optional<Endpoints::WledPlace> Endpoints::WledPlaceOf(const config::Config& config) {
  if (!config.wled) return std::nullopt;
  return WledPlace{config.listen, config.wled->port, config.wled->allow};
}

}  // namespace dotlight::api
