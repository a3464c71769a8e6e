#include "server/api/endpoints.h"

#include <spdlog/spdlog.h>

#include <stdexcept>
#include <utility>

namespace dotlight::api {

Endpoints::Endpoints(const config::Config& config, const std::optional<Tls>& tls,
                     const std::filesystem::path& state_folder, const Endpoints* previous)
    : needs_tokens_(NeedsTokens(config)) {
  const Ipv4Address address = config.api_address();
  std::optional<AccessPolicy> policy;
  if (previous != nullptr) {
    listeners_ = previous->listeners_;
    policy.emplace(config.api, tls, OpenTokens(config, state_folder, previous));
    if (previous->api->address == address && previous->api->policy == policy) api = previous->api;
  }
  if (!api) {
    auto http = Listen(address, config.api.http_port, "HTTP", "api: {http_port: ...}");
    auto grpc = Listen(address, config.api.grpc_port, "gRPC", "api: {grpc_port: ...}");
    // At the start the tokens come after the ports, so that a second daemon fails before it touches
    // the tokens of the first.
    if (!policy) policy.emplace(config.api, tls, OpenTokens(config, state_folder, previous));
    api = std::make_shared<ApiPorts>(
        ApiPorts{address, std::move(http), std::move(grpc), *std::move(policy)});
  }
  if (config.wled) wled_place_ = {{config.listen, config.wled->port}, config.wled->allow};
  ListenForWled(previous);
}

Endpoints Endpoints::Retried(const config::Config& config,
                             const std::filesystem::path& state_folder) const {
  const Tls* tls = api->policy.tls();
  Endpoints next(config, tls != nullptr ? std::optional(*tls) : std::nullopt, state_folder, this);
  next.replaced_tokens_.insert(next.replaced_tokens_.begin(), replaced_tokens_.begin(),
                               replaced_tokens_.end());
  return next;
}

std::vector<std::string> Endpoints::problems() const {
  std::vector<std::string> all = lacking_;
  all.insert(all.end(), replaced_tokens_.begin(), replaced_tokens_.end());
  return all;
}

std::shared_ptr<const Listener> Endpoints::Listen(const Ipv4Address& address, std::uint16_t port,
                                                  std::string_view protocol,
                                                  std::string_view port_key) {
  std::erase_if(listeners_, [](const auto& weak) { return weak.expired(); });
  std::vector<std::shared_ptr<const Listener>> old;
  for (const auto& weak : listeners_) {
    auto listener = weak.lock();
    // WLED must not share a port with the API that stays.
    if (listener && (!api || (listener != api->http && listener != api->grpc)))
      old.push_back(std::move(listener));
  }
  auto listener = std::make_shared<Listener>(address, port, protocol, port_key, old);
  listeners_.push_back(listener);
  return listener;
}

Tokens Endpoints::OpenTokens(const config::Config& config,
                             const std::filesystem::path& state_folder, const Endpoints* previous) {
  TokenReport report;
  Tokens tokens(state_folder, config.api.trust_loopback,
                previous != nullptr ? &previous->api->policy.tokens() : nullptr, report);
  replaced_tokens_ = std::move(report.replaced);
  for (const std::string& failure : report.failed) {
    if (!needs_tokens_) {
      if (previous == nullptr) spdlog::warn("{}", failure);
    } else if (previous != nullptr && !previous->needs_tokens_) {
      throw std::runtime_error(failure);
    } else {
      lacking_.push_back(failure);
    }
  }
  return tokens;
}

void Endpoints::ListenForWled(const Endpoints* previous) {
  if (!wled_place_) return;
  if (previous != nullptr && previous->api == api && previous->wled_place_ == wled_place_)
    wled = previous->wled;
  const auto& [address, port] = wled_place_->port;
  try {
    if (!wled) wled = Listen(address, port, "WLED's JSON", "wled: {port: ...}");
  } catch (const std::runtime_error& error) {
    if (previous != nullptr &&
        (!previous->wled_place_ || previous->wled_place_->port != wled_place_->port))
      throw;
    lacking_.emplace_back(error.what());
  }
}

}  // namespace dotlight::api
