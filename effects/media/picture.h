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

/// A PNG, a JPEG or a GIF, scaled once and kept. An animation loops. Any thread may draw it, on a
/// canvas of its own size.
class Picture final : public Visual {
 public:
  static constexpr std::size_t kMaxFileBytes = std::size_t{32} * 1024 * 1024;
  static constexpr std::size_t kMaxPixels = 52'000'000;
  /// Of all of a GIF's frames, before scaling and after.
  static constexpr std::size_t kMaxGifPixels = 400'000'000;
  static constexpr std::size_t kMaxKeptPixels = 8'000'000;
  static constexpr std::size_t kMaxFrames = 10'000;

  /// Throws `std::invalid_argument`, worded for the user.
  Picture(const std::filesystem::path& path, Size size, Fit fit, View view = {});

  void Draw(Canvas& canvas, Moment moment) override;
  [[nodiscard]] Motion motion() const override {
    return frames_.size() > 1 ? Motion::kOwnTime : Motion::kNone;
  }

  /// Of one pass of an animation; 0 for a still.
  [[nodiscard]] double seconds() const { return frames_.size() > 1 ? ends_.back() : 0; }

 private:
  std::vector<Canvas> frames_;
  std::vector<double> ends_;  ///< Of each frame, in seconds.
};

/// Refuses a size that is past `Picture::kMaxPixels`, or empty.
void CheckPictureSize(std::size_t width, std::size_t height);

/// Refuses a PNG of `size` for which stb_image would take more memory than that needs: it believes
/// the length of any chunk, and unpacks without end.
void CheckPngData(std::string_view file, Size size);

/// Calls `take` with each frame as it is to be seen, and its time in seconds.
void DecodeGif(std::span<const std::uint8_t> bytes,
               const std::function<void(const Bitmap&, double)>& take);

}  // namespace dotlight::effects
