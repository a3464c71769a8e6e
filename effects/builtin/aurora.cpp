#include <array>
#include <cmath>

#include "effects/effect.h"
#include "effects/shading.h"

namespace dotlight::effects {
namespace {

constexpr Rgb kSky{0.01, 0.03, 0.16};
constexpr auto kCurtain =
    std::to_array<Rgb>({{0.2, 1, 0.45}, {0, 0.85, 0.7}, {0.3, 0.35, 1}, {0.9, 0.15, 0.9}});

void Render(Canvas& canvas, double seconds) {
  Shade(canvas, [&](Point point) {
    // A curtain has a sharp lower hem and fades slowly above it.
    const double hem = 0.05 + 0.5 * Noise(1.7 * point.x + 0.13 * seconds, 0.21 * seconds);
    const double above = point.height - hem;
    const double glow = std::exp(-above * above * (above < 0 ? 40 : 2.2));
    const double rays = Noise(7 * point.x + 1.2 * point.y - 0.4 * seconds, 0.5 * seconds + 90);
    return kSky + Gradient(kCurtain, 1.5 * above) * (glow * (0.5 + 0.55 * rays));
  });
}

}  // namespace

const Effect kAurora{"aurora", "Green and violet curtains swaying in a night sky", Render};

}  // namespace dotlight::effects
