#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "server/control/api_error.h"
#include "server/control/controller.h"

/// What HTTP requests mean, apart from how they are read and written.
namespace dotlight::api {

struct HttpRequest {
  std::string_view method;
  std::string_view path;  ///< Without the query.
  std::string_view host;
  std::string_view origin;
  std::string_view body;
};

struct HttpResponse {
  unsigned status = 200;
  std::string_view content_type;
  std::string body;
  std::string_view allow;  ///< For 405, the methods that would work.
};

inline constexpr std::string_view kWebSocketPath = "/ws";

/// Loopback keeps other machines out, but not other sites' pages in a browser on this one. This
/// refuses those: by their Origin, or by their Host if their name was pointed at loopback.
std::optional<HttpResponse> RefuseForeign(const HttpRequest& request);

/// Answers anything but a WebSocket handshake.
HttpResponse Route(control::Controller& controller, const HttpRequest& request);

HttpResponse Failure(unsigned status, const control::ApiError& error);

}  // namespace dotlight::api
