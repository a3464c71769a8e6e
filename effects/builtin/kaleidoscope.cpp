#include "effects/effect.h"

namespace dotlight::effects {
namespace {

constexpr std::array kParameters{
    param::Palette("candy"),
    param::Integer("mirrors", 4, 2, 8, "How many times it repeats"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double mirrors = frame["mirrors"].number;
  frame.Shade([&](Point point) {
    const double angle = kTurn * Zigzag(mirrors * point.angle()) / (2 * mirrors);
    const double x = 2.6 * point.radius() * std::cos(angle) / frame.size() - 0.3 * frame.seconds;
    const double y = 2.6 * point.radius() * std::sin(angle) / frame.size() + 0.11 * frame.seconds;
    return frame.palette().Cycle(1.4 * frame.Noise(0.6 * x + 50, y)) *
           (0.08 + Ease(0.25, 0.65, frame.Noise(1.3 * x, 1.6 * y)));
  });
}

}  // namespace

extern const Effect kKaleidoscope{"kaleidoscope", "A pattern that unfolds between mirrors",
                                  kParameters, Render};

}  // namespace dotlight::effects
