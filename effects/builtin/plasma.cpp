#include "effects/effect.h"

namespace dotlight::effects::builtin::plasma {
namespace {

constexpr std::array kParameters{
    param::Palette("sunset"),
    param::Size(),
};

void Render(Frame& frame) {
  const double t = frame.seconds;
  frame.Shade([&](Point point) {
    const double x = 4.2 * point.x;
    const double y = 4.2 * point.y;
    const double waves = std::sin(x + 0.6 * t + 1.3 * std::sin(0.8 * y - 0.37 * t)) +
                         std::sin(y - 0.45 * t + 1.3 * std::sin(0.7 * x + 0.29 * t));
    return frame.palette().At(0.5 + waves / 4);
  });
}

}  // namespace

extern const Effect kEffect{"plasma", "Waves of colour that fold into each other", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::plasma
