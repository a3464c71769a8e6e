#pragma once

#include "server/api/http/transport/connection.h"
#include "server/api/http/transport/http_context.h"

namespace dotlight::api {

/// Answers the requests of one connection until it ends. A connection that is not `accepted` gets
/// only an error response.
boost::asio::awaitable<void> ServeHttp(HttpContext& context, Connection connection, bool accepted);

}  // namespace dotlight::api
