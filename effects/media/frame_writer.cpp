#include "effects/media/frame_writer.h"

#include <algorithm>

#include "base/text.h"

namespace dotlight::effects {
namespace {

/// Draws one RGBA pixel over another.
void DrawOver(std::span<const std::uint8_t> top, std::span<std::uint8_t> below) {
  if (top[3] == 0) return;
  const int own = 255 * top[3];
  const int rest = (255 - top[3]) * below[3];
  for (std::size_t part = 0; part < 3; ++part)
    below[part] = static_cast<std::uint8_t>(
        (own * top[part] + rest * below[part] + (own + rest) / 2) / (own + rest));
  below[3] = static_cast<std::uint8_t>((own + rest + 127) / 255);
}

}  // namespace

std::size_t MaxFrameCount(Size picture, Size zone) {
  return std::min({Picture::kMaxFrames, Picture::kMaxAnimationPixels / picture.area(),
                   Picture::kMaxScaledPixels / zone.area()});
}

void CheckFrameCount(std::size_t count, Size picture, Size zone) {
  if (const std::size_t limit = MaxFrameCount(picture, zone); count > limit)
    Refuse("it has more than {} frames, which is the limit at its size and its zone's", limit);
}

FrameWriter::FrameWriter(const PictureOutput& output, Size size, std::size_t frame_count,
                         std::size_t decoder_bytes, unsigned orientation)
    : output_(output),
      size_(size),
      scaler_(size, output.size, output.fit, output.view, orientation) {
  const std::size_t screen_bytes = frame_count > 1 ? 4 * size.area() : 0;
  output.reserve(2 * screen_bytes + decoder_bytes);
  output.on_frame_count(frame_count);
  next_.resize(screen_bytes);
  screen_ = next_;
}

void FrameWriter::BeginFrame(FrameRule rule) {
  rule_ = rule;
  screen_ = next_;
}

void FrameWriter::AddRow(std::size_t y, std::span<const std::uint8_t> rgba,
                         Scaler::Columns columns) {
  if (!animated()) {
    scaler_.AddRow(y, rgba, columns);
    return;
  }
  for (std::size_t at = 4 * (y * size_.width + columns.first); !rgba.empty();
       rgba = rgba.subspan(4), at += 4 * columns.step) {
    if (rule_.replaces || rgba[3] == 255) {
      std::copy_n(rgba.begin(), 4, &screen_[at]);
    } else {
      DrawOver(rgba, std::span(screen_).subspan(at));
    }
    if (rule_.disposal == FrameRule::Disposal::kClear) next_[at + 3] = 0;
    if (rule_.disposal == FrameRule::Disposal::kKeep) std::copy_n(&screen_[at], 4, &next_[at]);
  }
}

void FrameWriter::EndFrame() {
  for (std::size_t y = 0; animated() && y < size_.height; ++y)
    scaler_.AddRow<std::uint8_t>(y,
                                 std::span(screen_).subspan(4 * y * size_.width, 4 * size_.width));
  // A time of up to 10 ms counts as unset and becomes 100 ms, as it does in browsers.
  output_.on_frame(scaler_.Finish(), rule_.seconds < 0.011 ? 0.1 : rule_.seconds);
}

}  // namespace dotlight::effects
