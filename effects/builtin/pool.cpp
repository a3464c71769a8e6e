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
  // Rotating a complex number by a fixed step gives the sine at each pixel of a row, without a call
  // to `std::sin`.
  const std::complex<double> step = std::polar(1.0, 4 / frame.unit());
  frame.ShadeLines(Frame::Line::kRow, [&](Point left) {
    return [&, sway = 0.3 * std::sin(4 * left.y + 2 * t),
            phasor = std::polar(0.3, 4 * left.x) * std::polar(1.0, -1.6 * t)](Point point) mutable {
      const double x = 3 * point.x + sway;
      const double y = 3 * point.y + phasor.imag();
      phasor *= step;
      // The floor is brightest along the lines where two ripples have the same height.
      const double first = Gaussian(frame.Noise(x + t, y) - frame.Noise(x + 30, y - t), 0.13);
      const double second = Gaussian(frame.Noise(x - t + 60, y + 0.5 * t) - 0.5, 0.12);
      return frame.palette().At(0.2 + 0.48 * first + 0.3 * second);
    };
  });
}

}  // namespace

extern const Effect kEffect{"pool", "Sunlight on the floor of a pool", kParameters, Render};

}  // namespace dotlight::effects::builtin::pool
