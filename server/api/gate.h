#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "config/config.h"
#include "server/api/tls.h"
#include "server/api/tokens.h"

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

/// Decides who gets in. A refusal throws `control::ApiError`. Any thread may call.
class Gate {
 public:
  /// Throws what `Tls` and `Tokens` do.
  Gate(const config::Config& config, const std::filesystem::path& state_folder);

  [[nodiscard]] const Tokens& tokens() const { return tokens_; }
  [[nodiscard]] Duration idle_timeout() const { return api_.idle_timeout; }
  /// Null without TLS.
  [[nodiscard]] const Tls* tls() const { return tls_ ? &*tls_ : nullptr; }

  /// A browser lets any site's page send requests here. This refuses those: by their Origin, or by
  /// their Host if the site's name was pointed at this daemon.
  void CheckSite(const Caller& caller) const;

  /// Whether the configuration lets this other site in.
  [[nodiscard]] bool Invites(std::string_view origin) const;

  [[nodiscard]] Role Admit(const Caller& caller) const;

  bool operator==(const Gate&) const = default;

 private:
  [[nodiscard]] bool IsOurs(const std::string& name, const Caller& caller) const;

  config::Api api_;
  std::optional<Tls> tls_;
  Tokens tokens_;
};

/// Whether any caller can need a token.
bool NeedsTokens(const config::Config& config);

}  // namespace dotlight::api
