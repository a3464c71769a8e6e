#include "effects/effect.h"

namespace dotlight::effects::builtin::sunrise {
namespace {

constexpr std::array kParameters{
    param::Number("period", 60, 10, 7200, "Seconds from one night to the next"),
};

constexpr Rgb kNight{0.02, 0.02, 0.16};
constexpr Rgb kDay{0.2, 0.5, 1};
constexpr Rgb kDawn{1, 0.25, 0.08};
constexpr Rgb kSun{1, 0.85, 0.35};

void Render(Frame& frame) {
  const double day = Wave(frame.seconds / frame["period"].number + 0.9);
  const double sun = std::lerp(-0.3, 0.8, day);
  frame.Shade([&](Point point) {
    const double distance =
        Distance((point.across - 0.5) * frame.width / frame.height, point.height - sun);
    const Rgb sky = Mix(kNight, kDay, SmoothStep(0.1, 1.2, day) * (0.4 + 0.6 * point.height));
    const double redness =
        Gaussian(point.height, 0.6) * Gaussian(sun - 0.15, 0.5) + 0.5 * Gaussian(distance, 0.4);
    return Mix(Mix(sky, kDawn, std::min(redness, 1.0)), kSun, SmoothStep(0.27, 0.12, distance));
  });
}

}  // namespace

extern const Effect kEffect{"sunrise", "The sun rises through a reddening sky, and sets again",
                            kParameters, Render, kUpright};

}  // namespace dotlight::effects::builtin::sunrise
