#include "effects/effect.h"

namespace dotlight::effects::builtin::wipe {
namespace {

constexpr std::array kParameters{
    param::Palette("rainbow"),
    param::Integer("steps", 5, 2, 16, "How many colours it takes from the palette"),
};

void Render(Frame& frame) {
  const double steps = frame["steps"].number;
  const Lifetime life(0.4 * frame.seconds);
  const Rgb from = frame.palette().Cycle(life.number / steps);
  const Rgb to = frame.palette().Cycle((life.number + 1) / steps);
  // 2.4 radians is the golden angle, so successive directions are spread evenly.
  const double x = std::cos(2.4 * life.number) * frame.width;
  const double y = std::sin(2.4 * life.number) * frame.height;
  const double span = (std::abs(x) * frame.width + std::abs(y) * frame.height) / frame.length();
  frame.Shade([&](Point point) {
    const double passed = 2.8 * life.age - 1.4 - (point.dx * x + point.dy * y) / span;
    return Mix(from, to, SmoothStep(-0.15, 0.15, passed)) + kWhite * (0.45 * Gaussian(passed, 0.1));
  });
}

}  // namespace

extern const Effect kEffect{"wipe", "Each colour sweeps the last one away", kParameters, Render};

}  // namespace dotlight::effects::builtin::wipe
