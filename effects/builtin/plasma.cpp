#include <array>
#include <cmath>

#include "effects/effect.h"
#include "effects/shading.h"

namespace dotlight::effects {
namespace {

constexpr auto kSunset = std::to_array<Rgb>({{0, 0.75, 0.9},
                                             {0.05, 0.2, 0.85},
                                             {0.35, 0.02, 0.6},
                                             {0.95, 0.08, 0.5},
                                             {1, 0.45, 0.1},
                                             {1, 0.88, 0.4}});

void Render(Canvas& canvas, double seconds) {
  Shade(canvas, [&](Point point) {
    const double x = 4.2 * point.x;
    const double y = 4.2 * point.y;
    const double waves = std::sin(x + 0.6 * seconds + 1.3 * std::sin(0.8 * y - 0.37 * seconds)) +
                         std::sin(y - 0.45 * seconds + 1.3 * std::sin(0.7 * x + 0.29 * seconds));
    return Gradient(kSunset, 0.5 + waves / 4);
  });
}

}  // namespace

const Effect kPlasma{"plasma", "Waves of sunset colours that fold into each other", Render};

}  // namespace dotlight::effects
