#pragma once

#include <optional>
#include <vector>

#include "server/api/auth/access_policy.h"
#include "server/api/listener.h"

namespace dotlight::api {

/// The two TCP ports of the API, that for WLED's clients, and who may use them.
class Endpoints {
 public:
  /// Binds the ports, even if `previous` still holds them. It then reads the tokens, so that a
  /// second daemon fails before it touches the tokens of the first. A failure throws a
  /// `std::runtime_error` with a message for the user.
  Endpoints(const config::Config& config, std::optional<Tls> tls,
            const std::filesystem::path& state_folder, const Endpoints* previous = nullptr);

  /// Returns whether new endpoints would be the same as these, including the tokens and the
  /// certificate.
  [[nodiscard]] bool Suit(const config::Config& config, const AccessPolicy& other) const;

  Listener http;
  Listener grpc;
  std::optional<Listener> wled;
  AccessPolicy policy;

 private:
  /// Where WLED's clients are served, and which. A change closes their connections.
  struct WledPlace {
    Ipv4Address address{};
    std::uint16_t port = 0;
    std::vector<Subnet> allow;

    bool operator==(const WledPlace&) const = default;
  };
  static std::optional<WledPlace> WledPlaceOf(const config::Config& config);

  Ipv4Address address_;
  std::optional<WledPlace> wled_place_;
};

}  // namespace dotlight::api
