#include <array>
#include <cmath>

#include "effects/effect.h"
#include "effects/shading.h"

namespace dotlight::effects {
namespace {

constexpr auto kWheel = std::to_array<Rgb>(
    {{1, 0, 0}, {1, 0.85, 0}, {0, 1, 0}, {0, 0.9, 0.9}, {0, 0.1, 1}, {0.9, 0, 0.9}, {1, 0, 0}});

void Render(Canvas& canvas, double seconds) {
  Shade(canvas, [&](Point point) {
    const double turns = 0.55 * point.x + 0.25 * point.y - 0.12 * seconds;
    return Gradient(kWheel, turns - std::floor(turns));
  });
}

}  // namespace

const Effect kRainbow{"rainbow", "The colour wheel, drifting along the diagonal", Render};

}  // namespace dotlight::effects
