#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>

namespace dotlight::inputs {

using Bytes = std::span<const std::uint8_t>;

inline constexpr std::size_t kUniverseSize = 512;

/// The levels of one universe, from either protocol.
struct DmxPacket {
  unsigned universe = 0;
  Bytes levels;  ///< From channel 1 on. Points into the datagram.
  /// Tells apart senders at one address: sACN's CID, or Art-Net's physical port.
  std::array<std::uint8_t, 16> sender{};
  std::uint8_t sequence = 0;
  std::uint8_t priority = 0;
  bool terminated = false;  ///< The sender is leaving, and the levels mean nothing.
};

enum class NotLevels : std::uint8_t {
  kMalformed,
  kOtherKind,  ///< A sound packet, but not one for the LEDs: a poll, a sync, a preview.
};

using ParsedPacket = std::variant<DmxPacket, NotLevels>;

/// What differs between the protocols that carry DMX universes.
struct DmxProtocol {
  const char* name;
  std::uint16_t port;
  ParsedPacket (*parse)(Bytes datagram);
  /// Whether a packet numbered `next` was overtaken by the one numbered `last`.
  bool (*is_stale)(std::uint8_t last, std::uint8_t next);
};

/// The big-endian integer at `offset`, which must lie within `bytes`.
constexpr std::uint32_t ReadBigEndian(Bytes bytes, std::size_t offset, std::size_t size) {
  std::uint32_t value = 0;
  for (const std::uint8_t byte : bytes.subspan(offset, size)) value = value << 8 | byte;
  return value;
}

/// Whether `next` is 1 to 19 behind `last`. Further behind is a sender that has started anew.
constexpr bool IsBehind(std::uint8_t last, std::uint8_t next) {
  const auto behind = static_cast<std::uint8_t>(last - next);
  return behind > 0 && behind < 20;
}

}  // namespace dotlight::inputs
