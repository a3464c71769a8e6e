#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "effects/media/scale.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// A PNG, JPEG or GIF picture, which is scaled once and kept in memory. An animation loops. Any
/// thread may draw it, on a canvas of the size that it was scaled to.
class Picture final : public Visual {
 public:
  static constexpr std::size_t kMaxFileBytes = std::size_t{32} * 1024 * 1024;
  static constexpr std::size_t kMaxPixels = 52'000'000;
  /// The limit on the pixels of all frames of a GIF together, before scaling.
  static constexpr std::size_t kMaxGifPixels = 400'000'000;
  /// The limit on the pixels of all frames of a GIF together, after scaling.
  static constexpr std::size_t kMaxScaledPixels = 8'000'000;
  static constexpr std::size_t kMaxFrames = 10'000;

  /// Loads and scales a file. Throws `std::invalid_argument`, with a message for the user.
  Picture(const std::filesystem::path& path, Size size, Fit fit, View view = {});

  void Draw(Canvas& canvas, Moment moment) override;
  [[nodiscard]] Motion motion() const override {
    return frames_.size() > 1 ? Motion::kOwnTime : Motion::kNone;
  }

  /// Returns the length of one loop of an animation, or 0 for a still picture.
  [[nodiscard]] double seconds() const { return frames_.size() > 1 ? end_times_.back() : 0; }

 private:
  std::vector<Canvas> frames_;
  std::vector<double> end_times_;  ///< The time at which each frame ends, in seconds.
};

/// Throws if the size is empty or exceeds `Picture::kMaxPixels`.
void CheckPictureSize(std::size_t width, std::size_t height);

/// Throws if stb_image would use more memory for this PNG than a picture of `size` needs. That
/// library trusts the length of every chunk, and decompresses without a limit.
void CheckPngData(std::string_view file, Size size);

/// Calls `on_frame` with each complete frame and its duration in seconds.
void DecodeGif(std::span<const std::uint8_t> bytes,
               const std::function<void(const Bitmap&, double)>& on_frame);

}  // namespace dotlight::effects
