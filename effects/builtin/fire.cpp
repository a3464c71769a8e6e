#include "effects/effect.h"

namespace dotlight::effects::builtin::fire {
namespace {

constexpr std::array kParameters{
    param::Palette("fire"),
    param::Number("height", 0.8, 0.2, 2, "How far up the flames reach"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double cooling = 0.92 / frame["height"].number;
  frame.Shade([&](Point point) {
    const double tongues = frame.Noise(5 * point.x, 2.2 * point.y + 1.7 * frame.seconds);
    const double flicker = frame.Noise(10 * point.x + 40, 5 * point.y + 3.9 * frame.seconds);
    return frame.palette().At(0.55 + 0.55 * tongues + 0.25 * flicker - cooling * point.height);
  });
}

}  // namespace

extern const Effect kEffect{"fire", "Flames rising from the bottom edge", kParameters, Render,
                            kUpright};

}  // namespace dotlight::effects::builtin::fire
