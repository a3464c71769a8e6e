#include "effects/effect.h"

namespace dotlight::effects::builtin::spiral {
namespace {

constexpr std::array kParameters{
    param::Palette("neon"),
    param::Integer("arms", 2, 1, 8, "How many there are"),
    param::Number("twist", 1.3, -4, 4, "How tightly they wind"),
};

void Render(Frame& frame) {
  const double arms = frame["arms"].number;
  const double twist = frame["twist"].number;
  frame.Shade([&](Point point) {
    const double arm = Wave(arms * point.angle() + twist * point.radius() - 0.4 * frame.seconds);
    return frame.palette().Cycle(0.4 * point.radius() - 0.07 * frame.seconds) * (0.08 + 0.92 * arm);
  });
}

}  // namespace

extern const Effect kEffect{"spiral", "Arms that wind out from the middle", kParameters, Render};

}  // namespace dotlight::effects::builtin::spiral
