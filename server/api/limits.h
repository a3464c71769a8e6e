#pragma once

#include <chrono>
#include <cstddef>

namespace dotlight::api {

/// For a gRPC message, an HTTP body and a WebSocket message alike.
inline constexpr std::size_t kMaxMessageBytes = std::size_t{1024} * 1024;
inline constexpr std::size_t kMaxHeaderBytes = std::size_t{16} * 1024;

/// HTTP and WebSocket connections together.
inline constexpr std::size_t kMaxConnections = 128;

/// For an HTTP request to arrive or its response to leave, and for a WebSocket to answer a ping.
inline constexpr std::chrono::seconds kIdleTimeout{30};

}  // namespace dotlight::api
