#include "effects/effect.h"

namespace dotlight::effects::builtin::fireflies {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#d2ff28", "Their light"),
    param::Number("density", 1, 0.2, 3, "How many there are"),
    param::Seed(),
};

void Render(Frame& frame) {
  frame.Shade([](Point point) { return Mix({0, 0.13, 0.04}, {0.01, 0.03, 0.14}, point.height); });
  const Rgb color = frame["color"].color;
  const double count =
      frame["density"].number * std::clamp(0.7 * std::sqrt(frame.width * frame.height), 5.0, 40.0);
  for (int fly = 0; fly < count; ++fly) {
    const double x =
        frame.width * (fly / count + frame.Noise(0.15 * frame.seconds, 7 * fly) * 0.5 - 0.22);
    const double y = frame.height * frame.Noise(0.17 * frame.seconds + 50.5, 7 * fly);
    const double light = SmoothStep(
        0.15, 0.9, Wave(frame.seconds * (0.18 + 0.15 * frame.Random(fly)) + frame.Random(fly, 1)));
    frame.Glow(x, y, 0.03 * frame.unit(), color * (1.1 * light));
    frame.Glow(x, y, 0.1 * frame.unit(), color * (0.16 * light));
  }
}

}  // namespace

extern const Effect kEffect{"fireflies", "Fireflies that wander over a meadow at dusk", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::fireflies
