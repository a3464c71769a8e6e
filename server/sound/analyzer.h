#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "server/sound/beat_detector.h"
#include "server/sound/levels.h"

struct kiss_fftr_state;

namespace dotlight::sound {

/// Measures the volume, the bands and the beats of a signal, a block at a time. It reads no clock.
class Analyzer {
 public:
  static constexpr std::chrono::milliseconds kBlockTime{10};

  /// `rate` is in samples a second, from 8000 to 192,000. A signal below `gate_db` counts as
  /// silence, where 0 dB is the loudest that a sample can be.
  Analyzer(unsigned rate, double gate_db);

  /// Returns the number of samples in a block.
  [[nodiscard]] std::size_t block_size() const { return block_size_; }

  /// Takes the next block, whose samples run from -1 to 1.
  Levels Analyze(std::span<const float> block);

 private:
  /// Appends a block to `samples_`, and returns its RMS level.
  float Append(std::span<const float> block);
  /// Fills `magnitudes_`, so that a sine wave gets its amplitude.
  void Transform();
  [[nodiscard]] std::size_t BinOf(double hertz) const;

  unsigned rate_;
  std::size_t block_size_;
  float gate_;
  std::vector<float> samples_;
  std::vector<float> window_;
  std::vector<float> windowed_;
  std::vector<std::array<float, 2>> bins_;
  std::vector<float> magnitudes_;
  std::unique_ptr<kiss_fftr_state, void (*)(void*)> fft_;
  BeatDetector beats_;

  float offset_ = 0;           ///< The signal's slow mean, which some microphones add.
  int blocks_until_gate_ = 0;  ///< The gate closes when this reaches 0.
  // The automatic gain divides by these recent peaks.
  float volume_peak_ = 0;
  float band_peak_ = 0;
};

}  // namespace dotlight::sound
