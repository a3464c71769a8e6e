#pragma once

#include <string>
#include <string_view>

#include "server/api/auth/tokens.h"
#include "server/common/api_error.h"
#include "server/control/controller.h"

/// What HTTP requests mean, apart from how they are read and written.
namespace dotlight::api {

struct HttpResponse {
  unsigned status = 200;
  std::string_view content_type;
  std::string body;
  std::string_view allow;  ///< For 405, the methods that would work.
};

inline constexpr std::string_view kWebSocketPath = "/ws";
inline constexpr std::string_view kWatchPath = "/api/v1/WatchStatus";

/// Whether it takes no token: the dashboard's files, which hold nothing of this daemon's, and the
/// probe of health.
bool IsPublic(std::string_view path);

/// Calls a unary method, from JSON to JSON. Throws `ApiError`.
std::string Call(control::Controller& controller, Role role, std::string_view method,
                 std::string_view request);

/// Answers anything but a stream.
HttpResponse Route(control::Controller& controller, Role role, std::string_view verb,
                   std::string_view path, std::string_view body);

/// With the status that suits its code, unless one is given.
HttpResponse Failure(const ApiError& error, unsigned status = 0);

}  // namespace dotlight::api
