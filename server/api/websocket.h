#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>

#include "server/control/controller.h"

namespace dotlight::api {

/// Answers `handshake`, then takes frames and sends previews until the connection ends. The
/// messages are described in proto/dotlight/v1/web.proto. The socket's executor must have one
/// thread.
boost::asio::awaitable<void> ServeWebSocket(
    control::Controller& controller, boost::asio::ip::tcp::socket socket,
    boost::beast::http::request<boost::beast::http::string_body> handshake);

}  // namespace dotlight::api
