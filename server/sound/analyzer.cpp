#include "server/sound/analyzer.h"

#include <kiss_fftr.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <numeric>

namespace dotlight::sound {
namespace {

/// These are WLED's edges, so that its packets and a microphone give the same bands.
constexpr std::array<double, effects::kSoundBands + 1> kBandEdgesHz{
    43, 86, 129, 216, 301, 430, 560, 818, 1120, 1421, 1895, 2412, 3015, 3704, 4479, 7106, 9259};
/// Music has less power in its higher bands, so each is raised by this factor over the one below.
constexpr float kTilt = 1.1F;
/// Kick drums, and the body of a snare, lie below this.
constexpr double kBeatLimitHz = 260;

constexpr int kGateHoldBlocks = 30;
/// A peak sinks by this factor in each block, which halves it in about three seconds.
constexpr float kPeakDecay = 0.9977F;
/// The gain stops rising at this multiple of the gate, so that a faint noise stays faint.
constexpr float kLowestPeak = 5;

// The window rises slowly and falls quickly. With a symmetric one, a new sound would count fully
// only 20 ms later.
std::vector<float> MakeWindow(std::size_t size) {
  std::vector<float> window(size);
  const double fall = static_cast<double>(size) / 8;
  for (std::size_t index = 0; index < size; ++index) {
    const double share = std::min((static_cast<double>(index) + 0.5) / (7 * fall),
                                  (static_cast<double>(size - index) - 0.5) / fall);
    window[index] = static_cast<float>(4 * std::pow(std::sin(share * std::numbers::pi / 2), 2) /
                                       static_cast<double>(size));
  }
  return window;
}

/// Moves a peak on by one block, and returns what levels are to be divided by.
float FollowPeak(float& peak, float level, float lowest) {
  return peak = std::max({level, peak * kPeakDecay, lowest});
}

}  // namespace

// The window is about 45 ms long, which can just tell the lowest bands apart.
Analyzer::Analyzer(unsigned rate, double gate_db)
    : rate_(rate),
      block_size_(rate / 100),
      gate_(static_cast<float>(std::pow(10, gate_db / 20))),
      samples_(std::bit_ceil(rate / 30)),
      window_(MakeWindow(samples_.size())),
      windowed_(samples_.size()),
      bins_(samples_.size() / 2 + 1),
      magnitudes_(BinOf(kBandEdgesHz.back())),
      fft_(kiss_fftr_alloc(static_cast<int>(samples_.size()), 0, nullptr, nullptr), std::free),
      beats_(BinOf(kBeatLimitHz) - 1) {
  if (!fft_) throw std::bad_alloc();
}

Levels Analyzer::Analyze(std::span<const float> block) {
  const float rms = Append(block);
  Transform();
  Levels levels;
  float tilt = 1;
  for (std::size_t band = 0; band < levels.bands.size(); ++band) {
    const std::size_t first = BinOf(kBandEdgesHz[band]);
    const auto bins = std::span(magnitudes_).subspan(first, BinOf(kBandEdgesHz[band + 1]) - first);
    levels.bands[band] =
        tilt * std::sqrt(std::inner_product(bins.begin(), bins.end(), bins.begin(), 0.0F));
    tilt *= kTilt;
  }
  levels.beat = beats_.Detect(std::span(magnitudes_).subspan(1), gate_);
  const float volume_peak = FollowPeak(volume_peak_, rms, kLowestPeak * gate_);
  const float band_peak =
      FollowPeak(band_peak_, std::ranges::max(levels.bands), kLowestPeak * gate_);

  blocks_until_gate_ = rms > gate_ ? kGateHoldBlocks : std::max(blocks_until_gate_ - 1, 0);
  if (blocks_until_gate_ == 0) return {};
  // The power of 0.7 keeps the quieter bands visible.
  for (float& level : levels.bands) level = std::pow(level / band_peak, 0.7F);
  levels.volume = rms / volume_peak;
  const auto strongest = std::ranges::max_element(magnitudes_) - magnitudes_.begin();
  levels.strongest_hz =
      std::max(1.0F, static_cast<float>(strongest * rate_) / static_cast<float>(samples_.size()));
  return levels;
}

float Analyzer::Append(std::span<const float> block) {
  const float follow = 100.0F / static_cast<float>(rate_);
  auto out = std::ranges::copy(std::span(samples_).subspan(block.size()), samples_.begin()).out;
  float squares = 0;
  for (const float sample : block) {
    offset_ += follow * (sample - offset_);
    *out = sample - offset_;
    squares += *out * *out;
    ++out;
  }
  // In digital silence the offset would sink to numbers that are very slow to compute with.
  if (std::abs(offset_) < 1e-12F) offset_ = 0;
  return std::sqrt(squares / static_cast<float>(block.size()));
}

void Analyzer::Transform() {
  std::ranges::transform(samples_, window_, windowed_.begin(), std::multiplies());
  static_assert(sizeof(kiss_fft_cpx) == sizeof bins_[0]);
  kiss_fftr(fft_.get(), windowed_.data(), reinterpret_cast<kiss_fft_cpx*>(bins_.data()));
  for (std::size_t bin = 0; bin < magnitudes_.size(); ++bin)
    magnitudes_[bin] = std::sqrt(bins_[bin][0] * bins_[bin][0] + bins_[bin][1] * bins_[bin][1]);
}

std::size_t Analyzer::BinOf(double hertz) const {
  const auto bin =
      static_cast<std::size_t>(std::lround(hertz * static_cast<double>(samples_.size()) / rate_));
  return std::min(bin, samples_.size() / 2);
}

}  // namespace dotlight::sound
