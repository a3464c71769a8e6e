#include "effects/effect.h"

namespace dotlight::effects::builtin::spectrum {
namespace {

constexpr std::array kParameters{
    param::Palette("neon"),
    param::Flag("peaks", true, "Mark the recent peak of each bar"),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  // A strip has no room for bars, so it shows each band as a brightness.
  if (std::min(frame.width, frame.height) == 1) {
    frame.Shade(
        [&](Point point) { return frame.palette().At(point.along) * sound.BandAt(point.along); });
    return;
  }
  const bool marks_peaks = frame["peaks"].number != 0;
  const double pitch = std::max(std::round(frame.width / kSoundBands), 1.0);
  const double bars = std::ceil(frame.width / pitch);
  frame.ShadeLines(Frame::Line::kColumn, [&](Point top) {
    const double bar = std::floor(top.column / pitch);
    const auto first = static_cast<std::size_t>(bar * kSoundBands / bars);
    const auto count =
        std::max<std::size_t>(static_cast<std::size_t>((bar + 1) * kSoundBands / bars) - first, 1);
    const double level =
        frame.height * std::ranges::max(std::span(sound.bands).subspan(first, count));
    const double peak =
        frame.height * std::ranges::max(std::span(sound.peaks).subspan(first, count));
    const bool gap = pitch > 2 && std::fmod(top.column + 1, pitch) == 0;
    const Rgb color = frame.palette().At((bar + 0.5) / bars);
    return [&, level, peak, gap, color](Point point) {
      if (gap) return Rgb();
      const double row = frame.height - 1 - point.row;
      const double mark = marks_peaks ? std::max(1 - std::abs(peak - 1 - row), 0.0) : 0;
      return Mix(color * ((0.6 + 0.4 * point.height) * std::clamp(level - row, 0.0, 1.0)),
                 Mix(color, kWhite, 0.7), mark);
    };
  });
}

}  // namespace

extern const Effect kEffect{"spectrum",  "A bar for each band of the sound, with falling peaks",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::spectrum
