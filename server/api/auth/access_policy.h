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

/// The marks that proxies put on what they pass on.
inline constexpr std::array kProxyHeaders{"forwarded", "x-forwarded-for", "x-real-ip", "via"};

/// What an HTTP request says of where it is from. A header that it lacks is empty.
struct Caller {
  bool on_loopback = false;
  std::string own_address;  ///< The one that it reached.
  std::string_view host;
  std::string_view origin;
  bool forwarded = false;  ///< A proxy has put its mark on it.
  bool embedded = false;   ///< A browser says that another site's page has it as a part.
  std::string authorization;
};

/// Decides who gets in. A refusal throws `ApiError`. Any thread may call.
class AccessPolicy {
 public:
  /// `tls` holds the files that the configuration names, if it names any. Throws what `Tokens`
  /// does.
  AccessPolicy(const config::Config& config, std::optional<Tls> tls,
               const std::filesystem::path& state_folder);

  [[nodiscard]] const Tokens& tokens() const { return tokens_; }
  [[nodiscard]] Duration idle_timeout() const { return api_.idle_timeout; }
  /// Null without TLS.
  [[nodiscard]] const Tls* tls() const { return tls_ ? &*tls_ : nullptr; }

  /// A browser lets any site's page send requests here. This refuses those: by their Origin, or by
  /// their Host if the site's name was pointed at this daemon.
  void CheckHostAndOrigin(const Caller& caller) const;

  /// Whether the configuration lets this other site in.
  [[nodiscard]] bool AllowsOrigin(std::string_view origin) const;

  [[nodiscard]] Role Authenticate(const Caller& caller) const;

  bool operator==(const AccessPolicy&) const = default;

 private:
  [[nodiscard]] bool IsOwnHost(const std::string& name, const Caller& caller) const;

  config::Api api_;
  std::optional<Tls> tls_;
  Tokens tokens_;
};

/// Whether any caller can need a token.
bool NeedsTokens(const config::Config& config);

}  // namespace dotlight::api
