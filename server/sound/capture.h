#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): ALSA's name
struct _snd_pcm;

namespace dotlight::sound {

/// An ALSA device that records. A failure throws `std::runtime_error` with a message for the user.
class Capture {
 public:
  /// Opens the device. It asks for one channel of 16 bits at 48 kHz, and takes what comes nearest.
  explicit Capture(const std::string& device);

  [[nodiscard]] unsigned rate() const { return rate_; }

  /// Fills `block` with the mean of the channels, from -1 to 1. It waits for the samples, but no
  /// longer than a second.
  void Read(std::span<float> block);

 private:
  void Check(long result, const char* action) const;

  std::string device_;
  std::unique_ptr<_snd_pcm, int (*)(_snd_pcm*)> pcm_;
  unsigned rate_ = 48'000;
  unsigned channels_ = 1;
  std::size_t sample_bytes_ = 2;
  std::vector<std::uint8_t> bytes_;
};

}  // namespace dotlight::sound
