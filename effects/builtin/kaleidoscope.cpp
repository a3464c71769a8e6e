#include "effects/effect.h"

namespace dotlight::effects::builtin::kaleidoscope {
namespace {

constexpr std::array kParameters{
    param::Palette("candy"),
    param::Integer("mirrors", 4, 2, 8, "How many times it repeats"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double wedge = kTurn / (2 * frame["mirrors"].number);
  const double cosine = std::cos(wedge);
  const double sine = std::sin(wedge);
  const double scale = 2.6 / frame.size();
  frame.Shade([&](Point point) {
    // The point is reflected in each mirror in turn, until it lies between the two.
    double x = point.dx;
    double y = std::abs(point.dy);
    for (double past = 0; (past = y * cosine - x * sine) > 1e-9;) {
      x += 2 * past * sine;
      y = std::abs(y - 2 * past * cosine);
    }
    x = scale * x - 0.3 * frame.seconds;
    y = scale * y + 0.11 * frame.seconds;
    return frame.palette().Cycle(1.4 * frame.Noise(0.6 * x + 50, y)) *
           (0.08 + SmoothStep(0.25, 0.65, frame.Noise(1.3 * x, 1.6 * y)));
  });
}

}  // namespace

extern const Effect kEffect{"kaleidoscope", "A pattern that unfolds between mirrors", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::kaleidoscope
