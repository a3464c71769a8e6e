#include "effects/effect.h"

namespace dotlight::effects::builtin::rainbow {
namespace {

constexpr std::array kParameters{
    param::Palette("rainbow"),
    param::Size(),
};

void Render(Frame& frame) {
  frame.Shade([&](Point point) {
    return frame.palette().Cycle(0.55 * point.x + 0.25 * point.y - 0.12 * frame.seconds);
  });
}

}  // namespace

extern const Effect kEffect{"rainbow", "The colour wheel, drifting along the diagonal", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::rainbow
