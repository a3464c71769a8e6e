#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "base/ip_address.h"
#include "config/sound.h"
#include "server/sound/levels.h"

/// Version 2 of WLED's sound sync.
namespace dotlight::sound {

inline constexpr Ipv4Address kSyncGroup{239, 0, 0, 1};
inline constexpr std::uint16_t kSyncPort = config::kSoundSyncPort;

using SyncPacket = std::array<std::uint8_t, 44>;

/// Returns nothing for a datagram that is not such a packet, or has a number that is not finite.
std::optional<Levels> ParseSync(std::span<const std::uint8_t> datagram);

SyncPacket EncodeSync(const Levels& levels, float smoothed_volume);

}  // namespace dotlight::sound
