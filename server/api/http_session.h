#pragma once

#include "server/api/connection.h"
#include "server/api/site.h"

namespace dotlight::api {

/// Answers one connection's requests until it ends. One that is not `welcome` is told so.
boost::asio::awaitable<void> ServeHttp(const Site& site, Connection connection, bool welcome);

}  // namespace dotlight::api
