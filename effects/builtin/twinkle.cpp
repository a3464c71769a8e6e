#include "effects/effect.h"

namespace dotlight::effects::builtin::twinkle {
namespace {

constexpr std::array kParameters{
    param::Palette("gold"),
    param::Number("density", 0.45, 0.02, 1, "The share of pixels that take part"),
    param::Seed(),
};

void Render(Frame& frame) {
  const double density = frame["density"].number;
  frame.Shade([&](Point point) {
    const double pixel = point.row * frame.width + point.column;
    const Lifetime life(frame.seconds * (0.25 + 0.3 * frame.Random(pixel)) +
                        frame.Random(pixel, 0, 1));
    const double light = frame.Random(pixel, life.number, 2) < density
                             ? SmoothStep(0, 0.2, life.age) * SmoothStep(1, 0.15, life.age)
                             : 0;
    return frame.palette().At(frame.Random(pixel, life.number, 3)) * (0.06 + 0.94 * light);
  });
}

}  // namespace

extern const Effect kEffect{"twinkle", "Stars that come and go", kParameters, Render};

}  // namespace dotlight::effects::builtin::twinkle
