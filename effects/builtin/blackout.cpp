#include <algorithm>

#include "effects/effect.h"

namespace dotlight::effects {
namespace {

void Render(Canvas& canvas, double /*seconds*/) { std::ranges::fill(canvas.pixels(), Color{}); }

}  // namespace

const Effect kBlackout{"blackout", "Every LED off", Render};

}  // namespace dotlight::effects
