#pragma once

#include <array>
#include <cstdint>

#include "server/inputs/dmx_packet.h"

namespace dotlight::inputs {

/// sACN, ANSI E1.31-2018. Reads data packets with the null start code.
extern const DmxProtocol kSacn;

/// The IPv4 multicast group of a universe.
constexpr std::array<std::uint8_t, 4> SacnGroup(unsigned universe) {
  return {239, 255, static_cast<std::uint8_t>(universe >> 8), static_cast<std::uint8_t>(universe)};
}

}  // namespace dotlight::inputs
