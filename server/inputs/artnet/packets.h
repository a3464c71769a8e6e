#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <variant>

#include "base/ip_address.h"
#include "server/inputs/wire.h"

/// Art-Net 4 on the wire. A universe is a 15-bit Port-Address. Parsed packets point into their
/// datagram.
namespace dotlight::inputs::artnet {

inline constexpr std::uint16_t kPort = 6454;
inline constexpr std::size_t kPortsPerReply = 4;
inline constexpr std::size_t kMaxShortName = 17;
inline constexpr std::size_t kMaxLongName = 63;

struct Dmx {
  unsigned universe = 0;
  Bytes levels;
  std::uint8_t sequence = 0;  ///< 0 if the sender does not count.
  std::uint8_t physical = 0;
};

struct Sync {};

struct Poll {
  bool wants_changes = false;
  /// The universes that it asks about.
  unsigned lowest = 0;
  unsigned highest = 0x7FFF;
};

/// Another device's answer to a poll.
struct Announcement {
  std::string_view name;
};

struct Address {
  std::size_t page = 0;         ///< From 0.
  std::string_view short_name;  ///< Empty to keep it.
  std::string_view long_name;
  std::uint8_t command = 0;
};

using Packet = std::variant<Malformed, Ignored, Dmx, Sync, Poll, Announcement, Address>;

Packet Parse(Bytes datagram);

/// The values are those of their fields in ArtPollReply.
enum class Indicators : std::uint8_t { kLocate = 1, kMuted = 2, kNormal = 3 };
enum class Failsafe : std::uint8_t { kHold, kZero, kFull, kScene };

/// One page of the answer to a poll.
struct Reply {
  struct Port {
    unsigned universe = 0;
    bool live = false;
    bool merging = false;
    bool ltp = false;
  };

  Ipv4Address address{};
  std::array<std::uint8_t, 6> mac{};
  std::string_view short_name;
  std::string_view long_name;
  std::string_view report;
  std::size_t page = 0;
  std::span<const Port> ports;  ///< One to four, with the same Net and Sub-Net.
  bool sub_net_in_sw_out = false;
  Indicators indicators = Indicators::kNormal;
  Failsafe failsafe = Failsafe::kHold;
  bool programmable = false;
  unsigned frame_rate = 0;
};

std::array<std::uint8_t, 239> Encode(const Reply& reply);

}  // namespace dotlight::inputs::artnet
