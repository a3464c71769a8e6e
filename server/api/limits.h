#pragma once

#include <cstddef>

namespace dotlight::api {

/// For a gRPC message, an HTTP body and a WebSocket message alike.
inline constexpr std::size_t kMaxMessageBytes = std::size_t{1024} * 1024;
inline constexpr std::size_t kMaxHeaderBytes = std::size_t{16} * 1024;

/// To each port: so many from loopback, and as many again from all other hosts together. So no
/// stranger can lock the owner out of the host itself.
inline constexpr std::size_t kMaxConnections = 128;
inline constexpr std::size_t kMaxConnectionsOfOneHost = 32;

}  // namespace dotlight::api
