#pragma once

#include <string>
#include <string_view>

#include "server/api/http/routes.h"
#include "server/api/wled/device.h"

namespace dotlight::api::wled {

struct Request {
  std::string_view verb;
  std::string_view path;
  std::string_view body;
  std::string_view host;  ///< The Host header, which must have been checked.
  std::string address;    ///< The address at which the request arrived.
};

/// Returns the response to any request that is not for the WebSocket.
HttpResponse Route(Device& device, const Request& request);

/// Returns a refusal as WLED's JSON.
std::string ErrorJson(const ApiError& error);

}  // namespace dotlight::api::wled
