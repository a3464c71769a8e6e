#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "base/memory.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// How a picture is scaled if its shape differs from that of its zone.
enum class Fit : std::uint8_t { kContain, kCover, kStretch };

/// The frames of a picture that has been decoded and scaled. An animation loops. Once all frames
/// are added, any thread may draw the picture, on a canvas of its size.
class Picture final : public Visual {
 public:
  static constexpr std::size_t kMaxFileBytes = 32 * kMebibyte;
  static constexpr std::size_t kMaxPixels = 52'000'000;
  /// The limit on the pixels of all frames of an animation together, before scaling.
  static constexpr std::size_t kMaxAnimationPixels = 400'000'000;
  /// The limit on the pixels of all frames of an animation together, after scaling.
  static constexpr std::size_t kMaxScaledPixels = 8'000'000;
  static constexpr std::size_t kMaxFrames = 10'000;

  /// Returns how much memory a picture takes.
  static std::size_t Bytes(Size size, std::size_t frame_count) {
    return frame_count * (size.area() * sizeof(Pixel) + sizeof(double));
  }

  /// Makes room for the frames. `frame_count` is 1 or more.
  Picture(Size size, std::size_t frame_count);

  /// Adds the next frame, which is shown for `seconds`.
  void AddFrame(const Canvas& frame, double seconds);

  void Draw(Canvas& canvas, Moment moment) override;
  [[nodiscard]] Motion motion() const override {
    return end_times_.size() > 1 ? Motion::kOwnTime : Motion::kNone;
  }

  /// Returns the length of one loop of an animation, or 0 for a still picture.
  [[nodiscard]] double seconds() const { return end_times_.size() > 1 ? end_times_.back() : 0; }

 private:
  using Pixel = std::array<std::uint16_t, 4>;  ///< Red, green, blue and transparency.

  [[nodiscard]] std::span<Pixel> FrameAt(std::size_t index) const {
    return pixels_.As<Pixel>().subspan(index * area_, area_);
  }

  std::size_t area_;
  LockedBuffer pixels_;
  std::vector<double> end_times_;  ///< The time at which each frame ends, in seconds.
};

/// Plays an animation once, and then holds its last frame.
class PictureOnce final : public Visual {
 public:
  explicit PictureOnce(std::shared_ptr<Picture> picture) : picture_(std::move(picture)) {}

  void Draw(Canvas& canvas, Moment moment) override {
    // No frame is as short as this margin.
    picture_->Draw(canvas, {std::min(moment.seconds, picture_->seconds() - 0.001)});
  }
  [[nodiscard]] Motion motion() const override { return picture_->motion(); }

 private:
  std::shared_ptr<Picture> picture_;
};

}  // namespace dotlight::effects
