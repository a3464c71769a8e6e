#pragma once

#include <cstdint>
#include <string_view>
#include <variant>

#include "base/ip_address.h"
#include "config/inputs.h"
#include "server/inputs/senders.h"
#include "server/inputs/wire.h"

/// The packet formats of sACN (ANSI E1.31-2018, and its draft). Parsed packets point into their
/// datagram.
namespace dotlight::inputs::sacn {

inline constexpr std::uint16_t kPort = config::kSacnPort;
inline constexpr std::uint8_t kLevels = 0x00;
inline constexpr std::uint8_t kPriorities = 0xDD;

struct Data {
  Cid cid{};
  std::string_view name{};
  unsigned universe = 0;
  std::uint8_t start_code = kLevels;
  Bytes slots{};
  std::uint8_t sequence = 0;
  std::uint8_t priority = 0;
  unsigned sync_address = 0;
  bool preview = false;
  bool terminated = false;
  bool goes_on_without_sync = false;  ///< The Force_Synchronization bit.
};

struct Sync {
  Cid cid{};
  unsigned address = 0;
  std::uint8_t sequence = 0;
};

using Packet = std::variant<Malformed, Ignored, Data, Sync>;

Packet Parse(Bytes datagram);

/// These return the multicast group of a universe or a sync address.
IpAddress Ipv4Group(unsigned universe);
IpAddress Ipv6Group(unsigned universe);

}  // namespace dotlight::inputs::sacn
