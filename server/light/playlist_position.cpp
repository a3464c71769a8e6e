#include "server/light/playlist_position.h"

#include <numeric>
#include <random>
#include <utility>
#include <vector>

namespace dotlight::light {
namespace {

// `std::shuffle` is not used, because its result may differ between the hosts of a wall.
void Shuffle(std::vector<int>& order, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  for (std::size_t left = order.size(); left > 1; --left)
    std::swap(order[left - 1], order[random() % left]);
}

/// Returns the order of the entries in one round. No entry plays twice in a row, so two entries
/// just take turns.
std::vector<int> OrderOf(const v1::Playlist& playlist, std::uint64_t seed, std::int64_t round) {
  std::vector<int> order(static_cast<std::size_t>(playlist.entries_size()));
  std::iota(order.begin(), order.end(), 0);
  if (!playlist.shuffle()) return order;
  std::vector<int> before = order;
  const std::uint64_t round_seed =
      seed + (order.size() > 2 ? static_cast<std::uint64_t>(round) : 0);
  Shuffle(order, round_seed);
  Shuffle(before, round_seed - 1);
  if (order.size() > 2 && order.front() == before.back()) std::swap(order[0], order[1]);
  return order;
}

}  // namespace

PlaylistPosition PositionAt(const v1::Playlist& playlist, Duration time, std::uint64_t seed) {
  const auto length = [&](int entry) {
    return std::chrono::round<Duration>(Seconds(playlist.entries(entry).duration_s()));
  };
  Duration cycle{};
  for (int entry = 0; entry < playlist.entries_size(); ++entry) cycle += length(entry);
  PlaylistPosition position;
  // The double modulo rounds down to the start of a round even if `time` is negative.
  if (!playlist.once()) position.ends = time - (time % cycle + cycle) % cycle;
  for (const int entry : OrderOf(playlist, seed, position.ends / cycle)) {
    position = {entry, position.ends, position.ends + length(entry)};
    if (time < position.ends) break;
  }
  return position;
}

}  // namespace dotlight::light
