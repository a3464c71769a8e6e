#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "config/config.h"
#include "server/api/auth/tls.h"
#include "server/api/auth/tokens.h"

namespace dotlight::api {

/// The headers that proxies add to the requests that they forward.
inline constexpr std::array kProxyHeaders{"forwarded", "x-forwarded-for", "x-real-ip", "via"};

/// What is known about where an HTTP request comes from. A missing header is an empty string.
struct Caller {
  bool on_loopback = false;
  std::string local_address;  ///< The local address at which the request arrived.
  std::string_view host;
  std::string_view origin;
  bool forwarded = false;  ///< Whether the request has one of `kProxyHeaders`.
  /// Whether a browser reports that another site's page embeds this resource.
  bool embedded = false;
  std::string authorization;
};

/// Decides which callers are allowed. Any thread may use it.
class AccessPolicy {
 public:
  /// `tls` holds the certificate and key, if the configuration names any.
  AccessPolicy(config::Api api, std::optional<Tls> tls, Tokens tokens)
      : api_(std::move(api)), tls_(std::move(tls)), tokens_(std::move(tokens)) {}

  [[nodiscard]] const Tokens& tokens() const { return tokens_; }
  [[nodiscard]] Duration idle_timeout() const { return api_.idle_timeout; }
  /// Returns the certificate and key, or null if TLS is off.
  [[nodiscard]] const Tls* tls() const { return tls_ ? &*tls_ : nullptr; }

  /// Refuses requests from other sites' pages, which a browser would otherwise let through. They
  /// are recognised by their Origin header, or by their Host header if the site's name was pointed
  /// at this daemon (DNS rebinding).
  void CheckHostAndOrigin(const Caller& caller) const;

  /// Returns whether the configuration allows pages from this other site.
  [[nodiscard]] bool AllowsOrigin(std::string_view origin) const;

  [[nodiscard]] Role Authenticate(const Caller& caller) const;

  bool operator==(const AccessPolicy&) const = default;

 private:
  [[nodiscard]] bool IsOwnHost(const std::string& name, const Caller& caller) const;

  config::Api api_;
  std::optional<Tls> tls_;
  Tokens tokens_;
};

/// Returns whether any caller can need a token with this configuration.
bool NeedsTokens(const config::Config& config);

}  // namespace dotlight::api
