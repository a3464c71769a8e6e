#pragma once

#include <cstdint>
#include <string_view>
#include <variant>
#include <vector>

#include "config/inputs.h"
#include "server/inputs/wire.h"

/// The packet formats of the Distributed Display Protocol. Parsed packets point into their
/// datagram.
namespace dotlight::inputs::ddp {

inline constexpr std::uint16_t kPort = config::kDdpPort;
inline constexpr std::uint8_t kConfigId = 250;
inline constexpr std::uint8_t kStatusId = 251;

struct Data {
  std::uint32_t offset = 0;
  Bytes bytes;
  bool push = false;
  /// The number of channels per pixel according to the type byte, or 0 if it does not say. Senders
  /// often fill it in wrongly, so it is only a hint.
  std::size_t hinted_channels = 0;
};

struct Query {
  std::uint8_t id = 0;
};

using Packet = std::variant<Malformed, Ignored, Data, Query>;

Packet Parse(Bytes datagram);

std::vector<std::uint8_t> EncodeReply(std::uint8_t id, std::string_view json);

}  // namespace dotlight::inputs::ddp
