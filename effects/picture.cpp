#include "effects/picture.h"

#include <algorithm>

namespace dotlight::effects {

Picture::Picture(Size size, std::size_t frame_count)
    : area_(size.area()), pixels_(frame_count * area_ * sizeof(Pixel)) {
  end_times_.reserve(frame_count);
}

void Picture::AddFrame(const Canvas& frame, double seconds) {
  std::ranges::transform(frame.pixels(), FrameAt(end_times_.size()).begin(), [](Color color) {
    return Pixel{color.red, color.green, color.blue, color.transparency};
  });
  end_times_.push_back((end_times_.empty() ? 0 : end_times_.back()) + seconds);
}

void Picture::Draw(Canvas& canvas, Moment moment) {
  const double time = end_times_.back() * Fraction(moment.seconds / end_times_.back());
  const auto index =
      std::upper_bound(end_times_.begin(), end_times_.end() - 1, time) - end_times_.begin();
  std::ranges::transform(
      FrameAt(static_cast<std::size_t>(index)), canvas.pixels().begin(), [](Pixel pixel) {
        return Color{pixel[0], pixel[1], pixel[2], 0, false, static_cast<std::uint8_t>(pixel[3])};
      });
}

}  // namespace dotlight::effects
