#include "server/sound/beat_detector.h"

#include <algorithm>

namespace dotlight::sound {
namespace {

/// Two beats lie at least this many blocks apart, which allows 400 a minute.
constexpr int kMinGapBlocks = 15;
/// The rises that noise and steady notes make are averaged over this many blocks.
constexpr int kUsualBlocks = 150;
constexpr float kOverUsual = 11;
/// A beat must reach this share of the recent ones, which leaves out hi-hats and soft notes.
constexpr float kShareOfBeat = 0.22F;
constexpr float kBeatDecay = 0.996F;

}  // namespace

// The rise is the spectral flux. Each bin is compared with the highest that it and its neighbours
// were 20 to 60 ms ago, so that a wavering or sliding note gives no rise.
bool BeatDetector::Detect(std::span<const float> magnitudes, float least) {
  const std::size_t bins = past_[0].size();
  float rise = 0;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    float before = 0;
    for (const std::vector<float>& old : std::span(past_).subspan(1))
      before = std::max({before, old[bin], 0.7F * old[std::min(bin + 1, bins - 1)]});
    rise += std::max(magnitudes[bin] - before, 0.0F);
  }
  std::ranges::rotate(past_, past_.end() - 1);
  std::ranges::copy(magnitudes.first(bins), past_[0].begin());

  const float threshold = std::max({least, kOverUsual * usual_rise_, kShareOfBeat * beat_rise_});
  const bool beat = blocks_since_beat_ >= kMinGapBlocks && rise > threshold;
  blocks_since_beat_ = beat ? 0 : std::min(blocks_since_beat_ + 1, kMinGapBlocks);
  beat_rise_ = std::max(rise, beat_rise_ * kBeatDecay);
  // A beat must not raise the usual level much, or a quick series of beats would hide itself.
  blocks_ = std::min(blocks_ + 1, kUsualBlocks);
  const float counted =
      blocks_ < kMinGapBlocks ? 0 : std::min(rise, std::max(4 * usual_rise_, least));
  usual_rise_ += (counted - usual_rise_) / static_cast<float>(blocks_);
  if (beat_rise_ < 1e-12F) beat_rise_ = usual_rise_ = 0;
  return beat;
}

}  // namespace dotlight::sound
