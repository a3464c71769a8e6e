#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/api/auth/access_policy.h"
#include "server/api/listener.h"

namespace dotlight::api {

/// The two TCP ports of the API, and who may use them.
struct ApiPorts {
  Ipv4Address address;
  std::shared_ptr<const Listener> http;
  std::shared_ptr<const Listener> grpc;
  AccessPolicy policy;
};

/// The API's ports, and the port for WLED's clients.
class Endpoints {
 public:
  /// Binds the ports, even if `previous` still holds them, and shares what has not changed with
  /// `previous`. A port of the API that cannot be bound throws a `std::runtime_error` with a
  /// message for the user. So does WLED's port or a token, if `previous` did not need it. Otherwise
  /// those two are left out, and are among the `problems`.
  Endpoints(const config::Config& config, const std::optional<Tls>& tls,
            const std::filesystem::path& state_folder, const Endpoints* previous = nullptr);

  /// Returns the same endpoints, after another try at what they lack.
  [[nodiscard]] Endpoints Retried(const config::Config& config,
                                  const std::filesystem::path& state_folder) const;

  [[nodiscard]] bool complete() const { return lacking_.empty(); }
  [[nodiscard]] std::vector<std::string> problems() const;

  std::shared_ptr<const ApiPorts> api;
  std::shared_ptr<const Listener> wled;  ///< This is null if WLED is off, or its port is taken.

 private:
  /// Where WLED's clients are served, and which. A change closes their connections.
  struct WledPlace {
    std::pair<Ipv4Address, std::uint16_t> port;
    std::vector<Subnet> allow;

    bool operator==(const WledPlace&) const = default;
  };

  std::shared_ptr<const Listener> Listen(const Ipv4Address& address, std::uint16_t port,
                                         std::string_view protocol, std::string_view port_key);
  Tokens OpenTokens(const config::Config& config, const std::filesystem::path& state_folder,
                    const Endpoints* previous);
  void ListenForWled(const Endpoints* previous);

  std::optional<WledPlace> wled_place_;
  bool needs_tokens_;
  /// The listeners of these and of earlier endpoints, which may not have been closed yet.
  std::vector<std::weak_ptr<const Listener>> listeners_;
  std::vector<std::string> lacking_;
  std::vector<std::string> replaced_tokens_;
};

}  // namespace dotlight::api
