#include "effects/effect.h"

namespace dotlight::effects::builtin::tunnel {
namespace {

constexpr std::array kParameters{
    param::Palette("galaxy"),
};

void Render(Frame& frame) {
  const double x = 0.2 * std::sin(0.5 * frame.seconds) * frame.width / frame.length();
  const double y = 0.2 * std::sin(0.37 * frame.seconds) * frame.height / frame.length();
  frame.Shade([&](Point point) {
    const double radius = std::max(std::abs(point.dx - x), std::abs(point.dy - y));
    const double ribs = Wave(1.4 * std::log(radius + 0.22) - 0.7 * frame.seconds);
    return frame.palette().At((0.15 + 0.85 * ribs) * SmoothStep(-0.15, 0.9, radius));
  });
}

}  // namespace

extern const Effect kEffect{"tunnel", "A flight down a winding tunnel", kParameters, Render};

}  // namespace dotlight::effects::builtin::tunnel
