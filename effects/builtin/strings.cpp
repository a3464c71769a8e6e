#include "effects/effect.h"

namespace dotlight::effects::builtin::strings {
namespace {

constexpr std::array kParameters{
    param::Palette("aurora"),
    param::Size(),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const bool wide = frame.width >= frame.height;
  const double breadth = std::min(frame.width, frame.height);
  const double width = std::max(0.1, 1.7 / breadth);
  const std::array levels{sound.Mean(0, 4), sound.Mean(4, 11), sound.Mean(11, kSoundBands)};
  frame.ShadeLines(wide ? Frame::Line::kColumn : Frame::Line::kRow, [&](Point first) {
    std::array<double, 3> offsets{};
    std::array<Rgb, 3> colors{};
    for (unsigned index = 0; index < levels.size(); ++index) {
      const double swing = std::sin(kTurn * ((0.7 + 0.5 * index) * first.along / frame.size() +
                                             (0.5 + 0.3 * index) * frame.seconds));
      offsets[index] = 1.1 * levels[index] * swing * std::sin(std::numbers::pi * first.along);
      colors[index] = frame.palette().At(index / 2.0) * (1.3 * std::sqrt(levels[index]));
      // A strip shows the strings from above, so their crests are bright.
      if (breadth == 1) colors[index] = colors[index] * std::max(swing, 0.0);
    }
    return [&, offsets, colors](Point point) {
      const double place = 2 * (wide ? point.height : point.across) - 1;
      Rgb color;
      for (std::size_t index = 0; index < colors.size(); ++index)
        color = color + colors[index] * Gaussian(place - offsets[index], width);
      return color;
    };
  });
}

}  // namespace

extern const Effect kEffect{
    "strings",   "Three strings that swing with the bass, the voices and the treble",
    kParameters, Render,
    kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::strings
