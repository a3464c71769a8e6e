#include "effects/effect.h"

namespace dotlight::effects::builtin::solid {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#ffb46b", "The colour"),
};

void Render(Frame& frame) { frame.Fill(frame["color"].color); }

}  // namespace

extern const Effect kEffect{"solid", "One steady colour", kParameters,
                            Render,  kAnyWayUp,           Motion::kNone};

}  // namespace dotlight::effects::builtin::solid
