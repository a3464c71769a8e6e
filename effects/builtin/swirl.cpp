#include "effects/effect.h"

namespace dotlight::effects::builtin::swirl {
namespace {

constexpr std::array kParameters{
    param::Palette("lagoon"),
    param::Integer("arms", 3, 1, 8, "How many arms"),
    param::Size(),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const double arms = frame["arms"].number;
  frame.Shade([&](Point point) {
    const double radius = point.radius();
    const double arm =
        Wave(arms * point.angle() + 1.2 * radius / frame.size() - 2.2 * sound.travel);
    const double level = 0.5 * sound.volume + 0.7 * sound.BandAt(0.8 * radius);
    return frame.palette().At(arm * (0.3 + 0.8 * level)) * std::min(2.5 * level, 1.0);
  });
}

}  // namespace

extern const Effect kEffect{"swirl",     "Spiral arms that turn as fast as the sound is loud",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::swirl
