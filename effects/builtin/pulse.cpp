#include "effects/effect.h"

namespace dotlight::effects::builtin::pulse {
namespace {

constexpr std::array kParameters{
    param::Palette("sunset"),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const double level = std::max<double>(sound.volume, sound.beat());
  frame.Shade([&](Point point) {
    const double radius = point.radius();
    return frame.palette().Cycle(0.13 * sound.beats + 0.2 * radius) *
           (std::sqrt(level) * Gaussian(radius, 0.35 + 1.1 * level));
  });
}

}  // namespace

extern const Effect kEffect{
    "pulse",     "A glow that swells with the sound, and changes colour on each beat",
    kParameters, Render,
    kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::pulse
