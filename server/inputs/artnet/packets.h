#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "base/ip_address.h"
#include "config/inputs.h"
#include "server/inputs/wire.h"

/// The packet formats of Art-Net 4. A universe is a 15-bit Port-Address. Parsed packets point into
/// their datagram.
namespace dotlight::inputs::artnet {

inline constexpr std::uint16_t kPort = config::kArtNetPort;
inline constexpr std::size_t kPortsPerReply = 4;
inline constexpr std::size_t kMaxShortName = 17;
inline constexpr std::size_t kMaxLongName = 63;

struct Dmx {
  unsigned universe = 0;
  Bytes levels;
  std::uint8_t sequence = 0;  ///< It is 0 if the sender does not number its packets.
  std::uint8_t physical = 0;
};

struct Sync {};

struct Poll {
  bool wants_changes = false;
  /// The range of universes that the poll asks about.
  unsigned lowest = 0;
  unsigned highest = 0x7FFF;
};

/// Another device's answer to a poll.
struct Announcement {
  std::string_view name;
};

struct Address {
  std::size_t page = 0;         ///< The page, counted from 0.
  std::string_view short_name;  ///< An empty name leaves the present one unchanged.
  std::string_view long_name;
  std::uint8_t command = 0;
};

/// A request for the table of RDM devices, in the universes of one Net.
struct TodRequest {
  unsigned net = 0;
  Bytes addresses;  ///< The low byte of each universe.
};

struct Rdm {
  unsigned universe = 0;
  Bytes message;
};

using Packet =
    std::variant<Malformed, Ignored, Dmx, Sync, Poll, Announcement, Address, TodRequest, Rdm>;

Packet Parse(Bytes datagram);

/// The values of these two enums are those of their fields in ArtPollReply.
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
  std::span<const Port> ports;  ///< One to four ports, with the same Net and Sub-Net.
  bool sub_net_in_sw_out = false;
  Indicators indicators = Indicators::kNormal;
  Failsafe failsafe = Failsafe::kHold;
  bool programmable = false;
  bool rdm = false;
  unsigned frame_rate = 0;
};

std::array<std::uint8_t, 239> Encode(const Reply& reply);

/// Returns the ArtTodData of a port on a page of the poll reply. Both count from 0. `uids` has six
/// bytes for each device.
std::vector<std::uint8_t> EncodeTod(unsigned universe, std::size_t page, std::size_t port,
                                    Bytes uids);

std::vector<std::uint8_t> EncodeRdm(unsigned universe, Bytes message);

}  // namespace dotlight::inputs::artnet
