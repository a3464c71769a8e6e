#include "effects/sound/sound.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "effects/shapes.h"

namespace dotlight::effects {
namespace {

/// Blends the two of `count` values between which `index` lies.
double Between(std::size_t count, double index, const auto& value) {
  index = index > 0 ? std::min(index, static_cast<double>(count - 1)) : 0;
  const std::size_t lower = std::min(static_cast<std::size_t>(index), count - 2);
  const double first = value(lower);
  return first + (value(lower + 1) - first) * (index - static_cast<double>(lower));
}

// The music has a kick on every beat, a snare on every second one, a hi-hat between them, and a
// melody. Each is a bump in the spectrum that dies away.
Bands MadeUpBands(double seconds) {
  const auto hit = [&](double per_second, double offset, double decay) {
    return std::exp(-decay * Fraction(per_second * seconds + offset) / per_second);
  };
  const double kick = hit(2, 0, 5);
  const double snare = 0.7 * hit(1, 0.5, 5);
  const double hat = 0.55 * hit(2, 0.5, 9);
  const double note = 0.7 * hit(4, 0, 3);
  const double pitch = 4 + 7 * Hash(std::floor(4 * seconds), 0, 0);
  Bands bands{};
  for (unsigned band = 0; band < kSoundBands; ++band) {
    const double level = 0.08 + 0.22 * SmoothNoise(band, 3 * seconds, 0) +
                         0.8 * kick * Gaussian(band - 0.5, 2.5) + snare * Gaussian(band - 9.0, 4) +
                         hat * Gaussian(band - 14.5, 2) + note * Gaussian(band - pitch, 1.1);
    bands[band] = static_cast<float>(std::min(level, 1.0));
  }
  return bands;
}

}  // namespace

double Sound::beat() const { return std::pow(std::max(1 - 2.0 * beat_ages[0], 0.0), 2); }

double Sound::BandAt(double position) const {
  return Between(kSoundBands, position * kSoundBands - 0.5,
                 [&](std::size_t band) { return double{bands[band]}; });
}

double Sound::PastBandAt(double position, double age) const {
  return Between(kHistoryRows, age * (kHistoryRows - 1) - history_phase, [&](std::size_t row) {
    return Between(kSoundBands, position * kSoundBands - 0.5,
                   [&](std::size_t band) { return history[row][band] / 255.0; });
  });
}

double Sound::Mean(std::size_t first, std::size_t end) const {
  return std::accumulate(bands.begin() + first, bands.begin() + end, 0.0) /
         static_cast<double>(end - first);
}

Sound MadeUpSound(double seconds) {
  Sound sound;
  sound.bands = sound.peaks = MadeUpBands(seconds);
  sound.volume =
      static_cast<float>(std::min(0.7 * sound.Mean(0, 3) + 0.6 * sound.Mean(3, kSoundBands), 1.0));
  const Lifetime beat(2 * seconds);
  sound.beats = WrapTo32Bits(beat.number);
  for (unsigned index = 0; index < sound.beat_ages.size(); ++index)
    sound.beat_ages[index] = static_cast<float>((beat.age + index) / 2);
  sound.travel = (beat.number + 1 - (1 - beat.age) * (1 - beat.age)) / 4;

  const Lifetime row(Sound::kRowsPerSecond * seconds);
  sound.history_phase = static_cast<float>(row.age);
  for (unsigned index = 0; index < Sound::kHistoryRows; ++index) {
    const Bands past = MadeUpBands((row.number - index + 0.01) / Sound::kRowsPerSecond);
    const auto sunk = static_cast<float>(0.6 * (index + row.age) / Sound::kRowsPerSecond);
    for (std::size_t band = 0; band < kSoundBands; ++band) {
      sound.history[index][band] = static_cast<std::uint8_t>(255 * past[band]);
      sound.peaks[band] = std::max(sound.peaks[band], past[band] - sunk);
    }
  }
  return sound;
}

}  // namespace dotlight::effects
