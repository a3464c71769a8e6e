#include "effects/effect.h"

namespace dotlight::effects::builtin::radar {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#14ff78", "The screen's colour"),
    param::Seed(),
};

void Render(Frame& frame) {
  const Rgb color = frame["color"].color;
  const double turns = 0.25 * frame.seconds;
  frame.Shade([&](Point point) {
    const double since = Fraction(turns - point.angle());
    const double beam =
        std::max(std::exp(-6 * since),
                 Gaussian((1 - since) * kTurn * point.radius() * frame.length() / 2, 0.7));
    const double ring = std::pow(Wave(2.5 * point.radius() + 0.5), 2);
    return color * (0.05 + 0.1 * ring * ring + 0.85 * beam);
  });
  for (int blip = 0; blip < 4; ++blip) {
    const double x = frame.width * (0.1 + 0.8 * frame.Random(blip));
    const double y = frame.height * (0.1 + 0.8 * frame.Random(blip, 1));
    const double since =
        Fraction(turns - std::atan2(y - frame.height / 2, x - frame.width / 2) / kTurn);
    frame.Glow(x, y, 0.04 * frame.unit(), Mix(color, kWhite, 0.7) * SmoothStep(1, 0, since));
  }
}

}  // namespace

extern const Effect kEffect{"radar", "A beam that sweeps round and finds things", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::radar
