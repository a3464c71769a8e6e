#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "server/api/auth/tokens.h"
#include "server/api/controller/controller.h"
#include "server/common/api_error.h"

/// The handling of HTTP requests, independent of how they are read and written.
namespace dotlight::api {

struct HttpResponse {
  unsigned status = 200;
  std::string_view content_type{};
  std::string body{};
  std::string location{};    ///< Where to go, if the status is 302.
  std::string_view allow{};  ///< The HTTP methods that would work, if the status is 405.
};

inline constexpr std::string_view kWebSocketPath = "/ws";
inline constexpr std::string_view kWatchPath = "/api/v1/WatchStatus";

/// Returns whether a path needs no token. That is true of the health check, and of the dashboard's
/// files, which hold no data about this daemon.
bool IsPublic(std::string_view path);

/// Calls a unary method, from JSON to JSON. Throws a refusal.
std::string Call(Controller& controller, Role role, std::string_view method,
                 std::string_view request);

/// Returns the response to any request that is not for a stream.
HttpResponse Route(Controller& controller, Role role, std::string_view verb, std::string_view path,
                   std::string_view body);

/// Returns the response for an error. If `status` is 0, the HTTP status follows from the error's
/// code.
HttpResponse Failure(const ApiError& error, unsigned status = 0);

/// The kinds of call. Each has threads of its own, so that none waits behind a slower kind.
enum class CallKind : std::uint8_t {
  kQuick,  ///< The call dims the light, or reads its status.
  /// The call may wait for its files, and a later one must still be able to overtake it.
  kChange,
  kLarge,  ///< The reply grows with the number of dots, so only one is made at a time.
  kReload,
  kOther,  ///< The call may wait for a file, a script or a chip.
};

/// Returns the kind of a call, given its method's name or its path.
CallKind KindOf(std::string_view method);

}  // namespace dotlight::api
