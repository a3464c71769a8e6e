#include "effects/effect.h"

namespace dotlight::effects::builtin::shockwave {
namespace {

constexpr std::array kParameters{
    param::Palette("candy"),
    param::Size(),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const double width = std::max(0.09 * frame.size(), 1.4 / frame.length());
  std::array<Rgb, std::tuple_size_v<decltype(sound.beat_ages)>> colors{};
  for (unsigned index = 0; index < colors.size(); ++index)
    colors[index] = frame.palette().Cycle(0.21 * (sound.beats - index)) *
                    SmoothStep(1.5, 0.5, sound.beat_ages[index]);
  const double bass = sound.Mean(0, 3);
  frame.Shade([&](Point point) {
    const double radius = point.radius();
    Rgb color = kWhite * (bass * Gaussian(radius, 1.5 * width));
    for (std::size_t index = 0; index < colors.size(); ++index)
      color = color + colors[index] * Gaussian(radius - sound.beat_ages[index], width);
    return color;
  });
}

}  // namespace

extern const Effect kEffect{"shockwave", "A ring that spreads from each beat",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::shockwave
