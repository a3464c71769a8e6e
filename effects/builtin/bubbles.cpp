#include "effects/effect.h"

namespace dotlight::effects::builtin::bubbles {
namespace {

constexpr std::array kParameters{
    param::Palette("pastel"),
    param::Integer("count", 6, 1, 16, "How many there are"),
    param::Size(),
    param::Seed(),
};

struct Bubble {
  double x;
  double y;
  double radius;
  Rgb color;
};

void Render(Frame& frame) {
  std::array<Bubble, 16> all{};
  const auto bubbles = std::span(all).first(static_cast<std::size_t>(frame["count"].number));
  double index = 0;
  for (Bubble& bubble : bubbles) {
    ++index;
    const Lifetime life(frame.seconds * (0.08 + 0.08 * frame.Random(index)) +
                        frame.Random(index, 0, 1));
    const double radius = 0.08 + 0.11 * frame.Random(index, life.number, 2);
    bubble = {frame.Random(index, life.number, 3) * frame.width / frame.unit() +
                  0.04 * std::sin(2 * frame.seconds + index),
              std::lerp(frame.height / frame.unit() + 0.4, -0.4, life.age), radius,
              frame.palette().Cycle(frame.Random(index, life.number, 4))};
  }
  const double outline = std::max(0.02, 0.55 / frame.unit());
  frame.Shade([&](Point point) {
    Rgb light = Mix({0, 0.02, 0.12}, {0, 0.14, 0.3}, point.height);
    for (const auto& [x, y, radius, color] : bubbles) {
      const double outside = Distance(point.x - x, point.y - y) - radius;
      if (outside < 3 * outline)
        light = light + color * (0.8 * Gaussian(outside, outline) +
                                 0.12 * SmoothStep(outline, -outline, outside));
    }
    return light;
  });
}

}  // namespace

extern const Effect kEffect{"bubbles", "Bubbles that wobble up through deep water", kParameters,
                            Render, kUpright};

}  // namespace dotlight::effects::builtin::bubbles
