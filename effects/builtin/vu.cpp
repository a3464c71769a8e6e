#include "effects/effect.h"

namespace dotlight::effects::builtin::vu {
namespace {

constexpr std::array kParameters{
    param::Palette("meter"),
    param::Flag("centered", false, "Grow from the middle to both ends"),
};

void Render(Frame& frame) {
  const bool centered = frame["centered"].number != 0;
  const double length = centered ? frame.length() / 2 : frame.length();
  frame.Shade([&](Point point) {
    const double along = frame.width >= frame.height ? point.across : point.height;
    const double place = centered ? std::abs(2 * along - 1) : along;
    return frame.palette().At(place) * std::clamp((frame.sound.volume - place) * length + 0.5, 0.0,
                                                  std::min(1.0 * frame.sound.volume * length, 1.0));
  });
}

}  // namespace

extern const Effect kEffect{"vu",        "A meter of the volume, along the longer side",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::vu
