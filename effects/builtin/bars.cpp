#include "effects/effect.h"

namespace dotlight::effects::builtin::bars {
namespace {

constexpr std::array kParameters{
    param::Palette("meter"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double pitch = std::max(std::round(frame.size() * frame.width / 8), 1.0);
  const double beat =
      std::exp(-4 * Fraction(2 * frame.seconds)) * SmoothStep(0, 0.08, Fraction(2 * frame.seconds));
  frame.Shade([&](Point point) {
    if (pitch > 2 && std::fmod(point.column + 1, pitch) == 0) return Rgb();
    const double level =
        0.15 + 0.75 * frame.Noise(3 * std::floor(point.column / pitch), 2.6 * frame.seconds) +
        0.2 * beat;
    return frame.palette().At(point.height) *
           (0.07 + 0.93 * SmoothStep(-0.5, 0.5, (level - point.height) * frame.height));
  });
}

}  // namespace

extern const Effect kEffect{"bars", "Meters that dance as if to music", kParameters, Render,
                            kUpright};

}  // namespace dotlight::effects::builtin::bars
