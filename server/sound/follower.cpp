#include "server/sound/follower.h"

#include <algorithm>
#include <cmath>

namespace dotlight::sound {
namespace {

using effects::Sound;

constexpr float kFallTimeS = 0.14F;
constexpr float kPeakFallPerS = 0.6F;
/// WLED repeats the flag of one beat in several packets.
constexpr float kMinBeatGapS = 0.1F;

}  // namespace

void Follower::Update(const Levels& levels, Duration passed) {
  const auto seconds = static_cast<float>(std::clamp(Seconds(passed).count(), 0.0, 0.25));
  const bool silent = levels.volume == 0 && std::ranges::max(levels.bands) == 0 && !levels.beat;
  silence_s_ = silent ? silence_s_ + seconds : 0;

  const auto follow = [kept = std::exp(-seconds / kFallTimeS)](float& value, float level) {
    value = std::max(level, level + (value - level) * kept);
    if (value < 0.002F) value = 0;
  };
  follow(sound_.volume, levels.volume);
  for (std::size_t band = 0; band < effects::kSoundBands; ++band) {
    follow(sound_.bands[band], levels.bands[band]);
    sound_.peaks[band] = std::max(sound_.bands[band], sound_.peaks[band] - kPeakFallPerS * seconds);
  }
  sound_.travel += sound_.volume * seconds;

  for (float& age : sound_.beat_ages)
    age = at_rest() ? Sound::kLongAgo : std::min(age + seconds, Sound::kLongAgo);
  if (levels.beat && sound_.beat_ages[0] >= kMinBeatGapS) {
    std::ranges::rotate(sound_.beat_ages, sound_.beat_ages.end() - 1);
    sound_.beat_ages[0] = 0;
    ++sound_.beats;
  }

  sound_.history_phase += seconds * static_cast<float>(Sound::kRowsPerSecond);
  while (sound_.history_phase >= 1) {
    sound_.history_phase -= 1;
    std::ranges::rotate(sound_.history, sound_.history.end() - 1);
    std::ranges::transform(sound_.bands, sound_.history[0].begin(),
                           [](float level) { return static_cast<std::uint8_t>(255 * level); });
  }
}

}  // namespace dotlight::sound
