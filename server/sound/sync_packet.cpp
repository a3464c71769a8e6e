#include "server/sound/sync_packet.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace dotlight::sound {
namespace {

static_assert(std::endian::native == std::endian::little);

struct Fields {
  std::array<char, 6> header{'0', '0', '0', '0', '2', 0};
  std::array<std::uint8_t, 2> reserved{};
  float volume = 0;  ///< Both volumes run from 0 to about 255.
  float smoothed_volume = 0;
  std::uint8_t peak = 0;
  std::uint8_t counter = 0;
  std::array<std::uint8_t, effects::kSoundBands> bands{};
  std::array<std::uint8_t, 2> padding{};
  float strongest_magnitude = 0;
  float strongest_hz = 0;
};

constexpr float kFullBand = 254;

}  // namespace

std::optional<Levels> ParseSync(std::span<const std::uint8_t> datagram) {
  SyncPacket bytes{};
  if (datagram.size() != bytes.size()) return std::nullopt;
  std::ranges::copy(datagram, bytes.begin());
  const auto fields = std::bit_cast<Fields>(bytes);
  const std::array numbers{fields.volume, fields.smoothed_volume, fields.strongest_magnitude,
                           fields.strongest_hz};
  if (fields.header != Fields().header ||
      !std::ranges::all_of(numbers, [](float each) { return std::isfinite(each); }))
    return std::nullopt;
  Levels levels{.volume = std::clamp(fields.volume / 255, 0.0F, 1.0F), .beat = fields.peak != 0};
  std::ranges::transform(fields.bands, levels.bands.begin(),
                         [](float band) { return std::min(band / kFullBand, 1.0F); });
  return levels;
}

SyncPacket EncodeSync(const Levels& levels, float smoothed_volume) {
  // WLED's effects expect the magnitude of a loud tone to be a few thousand.
  Fields fields{.volume = 255 * levels.volume,
                .smoothed_volume = 255 * smoothed_volume,
                .peak = static_cast<std::uint8_t>(levels.beat),
                .strongest_magnitude = 4000 * std::ranges::max(levels.bands),
                .strongest_hz = levels.strongest_hz};
  std::ranges::transform(levels.bands, fields.bands.begin(), [](float band) {
    return static_cast<std::uint8_t>(std::lround(kFullBand * band));
  });
  return std::bit_cast<SyncPacket>(fields);
}

}  // namespace dotlight::sound
