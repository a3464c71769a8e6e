#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "effects/media/decode.h"
#include "effects/media/scaler.h"

namespace dotlight::effects {

/// Returns how many frames a picture of this size may have in a zone.
std::size_t MaxFrameCount(Size picture, Size zone);
/// Throws if a picture has more than that.
void CheckFrameCount(std::size_t count, Size picture, Size zone);

/// How one frame of an animation is drawn over those before it.
struct FrameRule {
  /// What happens to the frame's pixels before the next frame is drawn.
  enum class Disposal : std::uint8_t { kKeep, kClear, kRestore };

  double seconds = 0;
  Disposal disposal = Disposal::kKeep;
  bool replaces = false;  ///< Whether its transparent pixels replace what is below them too.
};

/// Puts the frames of a picture together from their rows, scales them, and passes them on. An
/// animation takes two whole screens of memory. The rows of a still picture go straight to the
/// scaler.
class FrameWriter {
 public:
  /// Reserves memory, with `decoder_bytes` for the caller, and announces the frames. `output` must
  /// outlive the writer.
  FrameWriter(const PictureOutput& output, Size size, std::size_t frame_count,
              std::size_t decoder_bytes, unsigned orientation = 1);

  [[nodiscard]] bool animated() const { return !screen_.empty(); }
  Scaler& scaler() { return scaler_; }

  void BeginFrame(FrameRule rule);
  /// Adds pixels of the picture's row `y`. All of them must lie within the picture.
  void AddRow(std::size_t y, std::span<const std::uint8_t> rgba, Scaler::Columns columns);
  void EndFrame();

 private:
  const PictureOutput& output_;
  Size size_;
  Scaler scaler_;
  FrameRule rule_;
  std::vector<std::uint8_t> screen_;
  std::vector<std::uint8_t> next_;  ///< The background for the next frame.
};

}  // namespace dotlight::effects
