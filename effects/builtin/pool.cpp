#include <complex>

#include "effects/effect.h"

namespace dotlight::effects::builtin::pool {
namespace {

constexpr std::array kParameters{
    param::Palette("lagoon"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double t = 0.35 * frame.seconds;
  // The sine along a row is a point that turns by the same step at each pixel.
  const std::complex<double> step = std::polar(1.0, 4 / frame.unit());
  frame.ShadeLines(Frame::Line::kRow, [&](Point left) {
    return
        [&, sway = 0.3 * std::sin(4 * left.y + 2 * t),
         turning = std::polar(0.3, 4 * left.x) * std::polar(1.0, -1.6 * t)](Point point) mutable {
          const double x = 3 * point.x + sway;
          const double y = 3 * point.y + turning.imag();
          turning *= step;
          // Light gathers along the lines where two ripples are level.
          const double first = Gaussian(frame.Noise(x + t, y) - frame.Noise(x + 30, y - t), 0.13);
          const double second = Gaussian(frame.Noise(x - t + 60, y + 0.5 * t) - 0.5, 0.12);
          return frame.palette().At(0.2 + 0.48 * first + 0.3 * second);
        };
  });
}

}  // namespace

extern const Effect kEffect{"pool", "Sunlight on the floor of a pool", kParameters, Render};

}  // namespace dotlight::effects::builtin::pool
