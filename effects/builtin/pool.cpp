#include "effects/effect.h"

namespace dotlight::effects {
namespace {

constexpr std::array kParameters{
    param::Palette("lagoon"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double t = 0.35 * frame.seconds;
  frame.Shade([&](Point point) {
    const double x = 3 * point.x + 0.3 * std::sin(4 * point.y + 2 * t);
    const double y = 3 * point.y + 0.3 * std::sin(4 * point.x - 1.6 * t);
    // Light gathers along the lines where two ripples are level.
    const double first = Bell(frame.Noise(x + t, y) - frame.Noise(x + 30, y - t), 0.13);
    const double second = Bell(frame.Noise(x - t + 60, y + 0.5 * t) - 0.5, 0.12);
    return frame.palette().At(0.2 + 0.48 * first + 0.3 * second);
  });
}

}  // namespace

extern const Effect kPool{"pool", "Sunlight on the floor of a pool", kParameters, Render};

}  // namespace dotlight::effects
