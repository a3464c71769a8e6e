#pragma once

#include <cstddef>

namespace dotlight::api {

/// The size limit of a gRPC message, an HTTP body and a WebSocket message.
inline constexpr std::size_t kMaxMessageBytes = std::size_t{1024} * 1024;
/// The limit on the values in one JSON message, each of which costs far more memory than its text.
inline constexpr std::size_t kMaxJsonValues = 20'000;
inline constexpr std::size_t kMaxHeaderBytes = std::size_t{16} * 1024;

/// Each port accepts this many connections from loopback, and the same number from all other hosts
/// together. They are counted separately so that other hosts cannot lock out a local user.
inline constexpr std::size_t kMaxConnections = 128;
inline constexpr std::size_t kMaxConnectionsPerHost = 32;

}  // namespace dotlight::api
