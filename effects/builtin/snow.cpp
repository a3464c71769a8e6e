#include "effects/effect.h"

namespace dotlight::effects::builtin::snow {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#e6f2ff", "The flakes' colour"),
    param::Number("density", 1, 0.2, 3, "How many there are"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  frame.Shade([](Point point) { return Mix({0.05, 0.12, 0.32}, {0, 0.02, 0.12}, point.height); });
  const Rgb color = frame["color"].color;
  const double count =
      frame["density"].number * std::clamp(1.2 * std::sqrt(frame.width * frame.height), 4.0, 120.0);
  for (int flake = 0; flake < count; ++flake) {
    const double nearness = frame.Random(flake);
    const Lifetime life(frame.seconds * (0.08 + 0.12 * nearness) + frame.Random(flake, 0, 1));
    const double radius = frame.unit() * (0.015 + 0.025 * nearness);
    const double x = frame.Random(flake, life.number, 2) +
                     0.06 * std::sin(frame.seconds * (0.6 + nearness) + flake);
    frame.Glow(x * frame.width, std::lerp(-2 - 2 * radius, frame.height + 2 + 2 * radius, life.age),
               radius, color * (0.4 + 0.7 * nearness));
  }
}

}  // namespace

extern const Effect kEffect{"snow", "Flakes that drift down through a blue night", kParameters,
                            Render, kUpright};

}  // namespace dotlight::effects::builtin::snow
