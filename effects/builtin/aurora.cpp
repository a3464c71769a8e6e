#include "effects/effect.h"

namespace dotlight::effects::builtin::aurora {
namespace {

constexpr std::array kParameters{
    param::Palette("aurora"),
    param::Size(),
    param::Seed(),
};

constexpr Rgb kSky{0.01, 0.03, 0.16};

void Render(Frame& frame) {
  const double t = frame.seconds;
  frame.Shade([&](Point point) {
    // A curtain has a sharp lower edge, and fades slowly above it.
    const double above =
        point.height - 0.05 - 0.5 * frame.Noise(1.7 * point.x + 0.13 * t, 0.21 * t);
    const double glow = Gaussian(above, above < 0 ? 0.16 : 0.67);
    const double rays = frame.Noise(7 * point.x + 1.2 * point.y - 0.4 * t, 0.5 * t + 90);
    return kSky + frame.palette().At(1.5 * above) * (glow * (0.5 + 0.55 * rays));
  });
}

}  // namespace

extern const Effect kEffect{"aurora", "Green and violet curtains swaying in a night sky",
                            kParameters, Render};

}  // namespace dotlight::effects::builtin::aurora
