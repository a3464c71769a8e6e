#include "effects/effect.h"

namespace dotlight::effects::builtin::stripes {
namespace {

constexpr std::array kParameters{
    param::Palette("#ff1414,#fff0dc,#1446ff,#fff0dc,#ff1414"),
    param::Integer("steps", 4, 2, 12, "How many colours it takes from the palette"),
    param::Size(),
};

void Render(Frame& frame) {
  const double steps = frame["steps"].number;
  const double edge = std::min(4 / frame.unit(), 0.5);
  frame.Shade([&](Point point) {
    const Lifetime stripe(3 * (point.x + point.y) - 0.9 * frame.seconds);
    return Mix(frame.palette().Cycle(stripe.number / steps),
               frame.palette().Cycle((stripe.number + 1) / steps),
               SmoothStep(1 - edge, 1, stripe.age));
  });
}

}  // namespace

extern const Effect kEffect{"stripes", "A barber's pole", kParameters, Render};

}  // namespace dotlight::effects::builtin::stripes
