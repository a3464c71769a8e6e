#include "effects/effect.h"

namespace dotlight::effects::builtin::candle {
namespace {

constexpr std::array kParameters{
    param::Palette("fire"),
    param::Number("draught", 0.5, 0, 1, "How restless it is"),
    param::Seed(),
};

void Render(Frame& frame) {
  const double draught = frame["draught"].number;
  const double sway = draught * (frame.Noise(1.3 * frame.seconds, 0) - 0.5);
  const double strength = 1 - 0.5 * draught * frame.Fractal(2.5 * frame.seconds, 9, frame.seconds);
  frame.Shade([&](Point point) {
    const double up = (point.height - 0.3) / strength;
    const double side =
        (point.across - 0.5) * frame.width / frame.height - sway * point.height * point.height;
    const double flame =
        Gaussian(up, up < 0 ? 0.2 : 0.45) * Gaussian(side, 0.17 - 0.16 * std::max(up, 0.0));
    const double halo = Gaussian(Distance(side, up), 0.75);
    return frame.palette().At(strength * (0.85 * flame + 0.38 * halo));
  });
}

}  // namespace

extern const Effect kEffect{"candle", "One flame, swaying in a draught", kParameters, Render,
                            kUpright};

}  // namespace dotlight::effects::builtin::candle
