#include "effects/effect.h"

namespace dotlight::effects::builtin::bounce {
namespace {

constexpr std::array kParameters{
    param::Palette("candy"),
    param::Integer("count", 4, 1, 12, "How many there are"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  constexpr int kBlur = 5;
  frame.Fill({});
  const double count = frame["count"].number;
  const double radius = std::min(0.075 * frame.unit(), 0.25 * frame.height);
  for (int ball = 0; ball < count; ++ball) {
    const double top = 0.45 + 0.55 * frame.Random(ball);
    for (int step = 0; step < kBlur; ++step) {
      const double t = frame.seconds - 0.025 * step;
      const double flight = Fraction(0.65 * t / std::sqrt(top) + frame.Random(ball, 1));
      const double x = 0.1 + 0.8 * Zigzag(t * (0.04 + 0.05 * frame.Random(ball, 2)) + ball / count);
      frame.Glow(
          x * frame.width,
          frame.height - radius - 4 * top * flight * (1 - flight) * (frame.height - 2 * radius),
          radius, frame.palette().Cycle(ball / count) * (step == 0 ? 1.1 : 0.12));
    }
  }
}

}  // namespace

extern const Effect kEffect{"bounce", "Balls that bounce, each to its own height", kParameters,
                            Render, kUpright};

}  // namespace dotlight::effects::builtin::bounce
