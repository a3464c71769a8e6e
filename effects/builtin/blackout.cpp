#include "effects/effect.h"

namespace dotlight::effects::builtin::blackout {
namespace {

void Render(Frame& frame) { frame.Fill({}); }

}  // namespace

extern const Effect kEffect{"blackout", "Every LED off", {}, Render, kAnyWayUp, Motion::kNone};

}  // namespace dotlight::effects::builtin::blackout
