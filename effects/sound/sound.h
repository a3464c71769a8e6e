#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace dotlight::effects {

inline constexpr std::size_t kSoundBands = 16;

/// A level from 0 to 1 for each band, with the lowest frequencies first.
using Bands = std::array<float, kSoundBands>;

/// What effects know of the sound. It is the same for every source, and its default is silence.
/// Levels run from 0 to 1.
struct Sound {
  static constexpr std::size_t kHistoryRows = 48;
  static constexpr double kRowsPerSecond = 24;
  /// The age of a beat that is too old to matter, in seconds.
  static constexpr float kLongAgo = 100;

  float volume = 0;
  Bands bands{};
  Bands peaks{};  ///< The recent highest level of each band, which sinks slowly.
  /// The seconds since each of the last beats, with the newest first.
  std::array<float, 6> beat_ages{kLongAgo, kLongAgo, kLongAgo, kLongAgo, kLongAgo, kLongAgo};
  std::uint32_t beats = 0;  ///< The number of beats so far.
  double travel = 0;        ///< A time in seconds that runs as fast as the volume is high.

  /// The bands of the last two seconds, from 0 to 255, with the newest row first.
  std::array<std::array<std::uint8_t, kSoundBands>, kHistoryRows> history{};
  float history_phase = 0;  ///< The age of the newest row, as a share of the time between rows.

  /// Whether a visual is to use `MadeUpSound` in place of these values.
  bool made_up = false;

  /// Returns 1 at a beat, and falls to 0 within half a second.
  [[nodiscard]] double beat() const;
  // A `position` runs from 0 for the lowest band to 1 for the highest, and may lie between bands.
  [[nodiscard]] double BandAt(double position) const;
  /// Returns a band as it was `age` ago. An age of 1 is the end of the history.
  [[nodiscard]] double PastBandAt(double position, double age) const;
  /// Returns the mean of the bands from `first` to just before `end`.
  [[nodiscard]] double Mean(std::size_t first, std::size_t end) const;
};

/// Returns a piece of music at 120 beats a minute, for previews and the demo. It depends only on
/// the time.
Sound MadeUpSound(double seconds);

}  // namespace dotlight::effects
