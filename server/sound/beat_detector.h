#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace dotlight::sound {

/// Finds beats as sudden rises of the low frequencies. It does not guess a tempo.
class BeatDetector {
 public:
  explicit BeatDetector(std::size_t bins) { past_.fill(std::vector<float>(bins)); }

  /// Takes the spectrum of the next 10 ms, and returns whether a beat begins there. A rise of less
  /// than `least` is never a beat.
  bool Detect(std::span<const float> magnitudes, float least);

 private:
  std::array<std::vector<float>, 6> past_;  ///< The last spectra, with the newest first.
  float usual_rise_ = 0;
  float beat_rise_ = 0;  ///< The size of recent beats, which sinks slowly.
  int blocks_since_beat_ = 1000;
  int blocks_ = 0;
};

}  // namespace dotlight::sound
