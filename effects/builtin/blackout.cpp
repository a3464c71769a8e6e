#include "effects/effect.h"

namespace dotlight::effects {
namespace {

void Render(Frame& frame) { frame.Fill({}); }

}  // namespace

extern const Effect kBlackout{"blackout", "Every LED off", {}, Render, kAnyWayUp, Motion::kNone};

}  // namespace dotlight::effects
