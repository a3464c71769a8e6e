#pragma once

#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>

#include "server/api/http/transport/connection.h"
#include "server/api/http/transport/http_context.h"

namespace dotlight::api {

/// Answers `handshake`, then serves the messages of proto/dotlight/v1/web.proto, or those of WLED,
/// until the connection ends.
boost::asio::awaitable<void> ServeWebSocket(
    HttpContext& context, Connection connection, Role role,
    const boost::beast::http::request<boost::beast::http::string_body>& handshake);

}  // namespace dotlight::api
