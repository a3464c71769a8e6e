#include "effects/effect.h"

namespace dotlight::effects::builtin::warp {
namespace {

constexpr std::array kParameters{
    param::Palette("ice"),
    param::Number("density", 1, 0.2, 3, "How many there are"),
    param::Seed(),
};

void Render(Frame& frame) {
  constexpr int kStreak = 6;
  frame.Fill({0, 0, 0.05});
  const double count =
      frame["density"].number * std::clamp(1.5 * std::sqrt(frame.width * frame.height), 6.0, 90.0);
  for (int star = 0; star < count; ++star) {
    const Lifetime life(frame.seconds * (0.3 + 0.25 * frame.Random(star)) +
                        frame.Random(star, 0, 1));
    const double angle = kTurn * frame.Random(star, life.number, 2);
    const Rgb color = frame.palette().At(0.3 + 0.7 * frame.Random(star, life.number, 3)) *
                      (SmoothStep(0, 0.7, life.age) * SmoothStep(1, 0.92, life.age));
    for (int step = 0; step < kStreak; ++step) {
      const double distance = 0.06 + 0.75 * std::pow(life.age * (1 - 0.022 * step), 2.2);
      frame.Glow(frame.width * (0.5 + distance * std::cos(angle)),
                 frame.height * (0.5 + distance * std::sin(angle)), 0.015 * frame.unit(),
                 color * (0.75 - 0.12 * step));
    }
  }
}

}  // namespace

extern const Effect kEffect{"warp", "Stars that rush past", kParameters, Render};

}  // namespace dotlight::effects::builtin::warp
