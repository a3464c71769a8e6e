#include "server/api/auth/access_policy.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "server/common/api_error.h"

namespace dotlight::api {
namespace {

/// Returns the name in a Host header, in lower case and without a port or a final dot.
std::string NameOf(std::string_view host) {
  host = host.substr(0, host.starts_with('[') ? host.find(']') + 1 : host.find(':'));
  if (host.ends_with('.')) host.remove_suffix(1);
  return Lowercase(host);
}

bool IsLoopbackName(const std::string& name) {
  const auto address = ParseAddress(name == "[::1]" ? "::1" : name);
  return address && (IsLoopback(*address) || *address == kAnyAddress);
}

/// Returns whether `name` is this host's name. That is read each time, because DHCP may change it.
bool IsHostName(const std::string& name) {
  std::array<char, 256> buffer{};
  gethostname(buffer.data(), buffer.size() - 1);
  const std::string whole = Lowercase(buffer.data());
  const std::string first = whole.substr(0, whole.find('.'));
  if (name == whole || name == first) return true;
  // If another host has the same name, Avahi adds "-2", "-3" and so on.
  std::string_view number = name;
  if (!number.starts_with(first) || !number.substr(first.size()).ends_with(".local")) return false;
  number = number.substr(first.size(), number.size() - first.size() - 6);
  return number.empty() || (number.size() > 1 && number.starts_with('-') &&
                            number.find_first_not_of("0123456789", 1) == std::string_view::npos);
}

}  // namespace

void AccessPolicy::CheckHostAndOrigin(const Caller& caller) const {
  const auto refusal = [](const std::string& cause) {
    return ApiError(ErrorCode::kPermissionDenied, cause);
  };
  if (!caller.host.empty() && !IsOwnHost(NameOf(caller.host), caller)) {
    throw refusal(
        fmt::format("the host {} is not this daemon's; if it should be, add it to 'api.hosts'",
                    Quote(NameOf(caller.host))));
  }
  // Both schemes are accepted, because a proxy may have added TLS.
  const std::string origin = Lowercase(caller.origin);
  const std::string host = Lowercase(caller.host);
  if (!origin.empty() && origin != "http://" + host && origin != "https://" + host &&
      !AllowsOrigin(origin)) {
    throw refusal(
        fmt::format("pages from {} may not use this daemon, unless 'api.origins' lists them",
                    Quote(caller.origin)));
  }
  if (origin.empty() && caller.embedded)
    throw refusal("other sites' pages may not use this daemon");
}

bool AccessPolicy::AllowsOrigin(std::string_view origin) const {
  return std::ranges::count(api_.origins, origin) > 0;
}

// A request that a proxy on this host forwards also comes from loopback, but must not be trusted.
// It is recognised by a proxy header, or by a Host header that is not a loopback address.
Role AccessPolicy::Authenticate(const Caller& caller) const {
  const bool direct =
      !caller.forwarded && (caller.host.empty() || IsLoopbackName(NameOf(caller.host)));
  return tokens_.Authenticate(caller.authorization, caller.on_loopback && direct);
}

bool AccessPolicy::IsOwnHost(const std::string& name, const Caller& caller) const {
  return IsLoopbackName(name) || name == caller.local_address || IsHostName(name) ||
         std::ranges::count(api_.hosts, name) > 0 || (tls_ && !name.empty() && tls_->Covers(name));
}

bool NeedsTokens(const config::Config& config) {
  return !IsLoopback(config.api_address()) || !config.api.trust_loopback ||
         !config.api.hosts.empty();
}

}  // namespace dotlight::api
