#include <array>
#include <cmath>

#include "effects/effect.h"
#include "effects/shading.h"

namespace dotlight::effects {
namespace {

constexpr auto kHeat = std::to_array<Rgb>(
    {{0, 0, 0}, {0.55, 0.04, 0}, {1, 0.25, 0}, {1, 0.58, 0.04}, {1, 0.88, 0.42}});

void Render(Canvas& canvas, double seconds) {
  Shade(canvas, [&](Point point) {
    const double tongues = Noise(5 * point.x, 2.2 * point.y + 1.7 * seconds);
    const double flicker = Noise(10 * point.x + 40, 5 * point.y + 3.9 * seconds);
    return Gradient(kHeat, 0.55 + 0.55 * tongues + 0.25 * flicker - 1.15 * point.height);
  });
}

}  // namespace

const Effect kFire{"fire", "Flames rising from the bottom edge", Render};

}  // namespace dotlight::effects
