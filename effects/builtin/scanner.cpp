#include "effects/effect.h"

namespace dotlight::effects::builtin::scanner {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#ff1400", "Its colour"),
    param::Size(),
};

void Render(Frame& frame) {
  const Rgb color = frame["color"].color;
  const double width = std::max(0.06 * frame.size(), 0.8 / frame.length());
  frame.Shade([&](Point point) {
    // The eye passes each position twice in a cycle, and leaves a fading glow behind.
    const double turns = 0.35 * frame.seconds;
    const double since =
        std::min(Fraction(turns - point.along / 2), Fraction(turns + point.along / 2));
    const double eye = Gaussian(point.along - Zigzag(turns), width);
    return color * std::max(eye, 0.85 * std::exp(-9 * since)) + kWhite * (0.25 * eye * eye);
  });
}

}  // namespace

extern const Effect kEffect{"scanner", "An eye that sweeps to and fro", kParameters, Render};

}  // namespace dotlight::effects::builtin::scanner
