#include "effects/effect.h"

namespace dotlight::effects::builtin::gradient {
namespace {

constexpr std::array kParameters{
    param::Palette("sunset"),
    param::Number("angle", 35, 0, 360, "Its direction, in degrees from the right"),
};

void Render(Frame& frame) {
  const double angle = frame["angle"].number * kTurn / 360;
  const double x = std::cos(angle);
  const double y = std::sin(angle);
  const double span = 2 * (std::abs(x) * frame.width + std::abs(y) * frame.height) / frame.length();
  frame.Shade(
      [&](Point point) { return frame.palette().At(0.5 + (point.dx * x + point.dy * y) / span); });
}

}  // namespace

extern const Effect kEffect{
    "gradient", "A palette laid across the canvas", kParameters, Render, kAnyWayUp, Motion::kNone};

}  // namespace dotlight::effects::builtin::gradient
