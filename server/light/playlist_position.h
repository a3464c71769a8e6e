#pragma once

#include <cstdint>

#include "base/clock.h"
#include "dotlight/v1/scenes.pb.h"

namespace dotlight::light {

/// One entry's turn in a playlist. Its times count from the start of the playlist.
struct PlaylistPosition {
  int entry = 0;
  Duration starts{};
  Duration ends{};
};

/// Returns the entry that plays at `time`. If a playlist plays only once and is over, returns its
/// last entry. `seed` decides the orders of a playlist that shuffles.
PlaylistPosition PositionAt(const v1::Playlist& playlist, Duration time, std::uint64_t seed);

}  // namespace dotlight::light
