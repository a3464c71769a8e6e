#pragma once

#include "server/api/http/transport/connection.h"
#include "server/api/http/transport/http_context.h"

namespace dotlight::api {

/// Answers one connection's requests until it ends. One that is not `accepted` is told so.
boost::asio::awaitable<void> ServeHttp(const HttpContext& context, Connection connection,
                                       bool accepted);

}  // namespace dotlight::api
