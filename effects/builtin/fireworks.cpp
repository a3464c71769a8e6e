#include "effects/effect.h"

namespace dotlight::effects::builtin::fireworks {
namespace {

constexpr std::array kParameters{
    param::Palette("rainbow"),
    param::Integer("count", 3, 1, 8, "How many at a time"),
    param::Size(),
    param::Seed(),
};

constexpr double kClimb = 0.22;  ///< The fraction of a rocket's life that it spends climbing.
constexpr int kSparks = 18;

void Render(Frame& frame) {
  frame.Fill({0.01, 0, 0.05});
  const double count = frame["count"].number;
  const double radius = 0.022 * frame.unit();
  for (int rocket = 0; rocket < count; ++rocket) {
    const Lifetime life(0.33 * frame.seconds + rocket / count);
    const double x = frame.width * (0.15 + 0.7 * frame.Random(rocket, life.number));
    const double y = frame.height * (0.2 + 0.4 * frame.Random(rocket, life.number, 1));
    if (life.age < kClimb) {
      frame.Glow(x, std::lerp(y, frame.height + 2, std::pow(1 - life.age / kClimb, 2)), radius,
                 {1, 0.7, 0.35});
      continue;
    }
    const double age = (life.age - kClimb) / (1 - kClimb);
    const Rgb color = Mix(kWhite, frame.palette().Cycle(frame.Random(rocket, life.number, 2)),
                          SmoothStep(0, 0.2, age)) *
                      (1.3 * SmoothStep(1, 0.55, age));
    for (int spark = 0; spark < kSparks; ++spark) {
      const double distance =
          frame.unit() * (spark % 3 == 0 ? 0.17 : 0.33) * (1 - std::exp(-5 * age));
      const double angle = kTurn * (spark + life.number * 0.37) / kSparks;
      frame.Glow(x + distance * std::cos(angle),
                 y + distance * std::sin(angle) + 0.2 * frame.unit() * age * age, radius, color);
    }
  }
}

}  // namespace

extern const Effect kEffect{"fireworks", "Rockets that climb and burst", kParameters, Render,
                            kUpright};

}  // namespace dotlight::effects::builtin::fireworks
