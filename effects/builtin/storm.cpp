#include "effects/effect.h"

namespace dotlight::effects::builtin::storm {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#c8d2ff", "The lightning's colour"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const Rgb color = frame["color"].color;
  const Lifetime life(frame.seconds / 3.5);
  const double flash = SmoothStep(0, 0.015, life.age) * std::exp(-7 * life.age) *
                       (0.75 + 0.25 * std::cos(55 * life.age));
  const double strike = 0.2 + 0.6 * frame.Random(life.number);
  frame.ShadeLines(Frame::Line::kRow, [&](Point first) {
    const double path = strike + 0.45 * (frame.Fractal(4 * first.height, life.number, 0) - 0.5);
    return [&, path](Point point) {
      const double cloud =
          frame.Fractal(2.5 * point.x - 0.25 * frame.seconds, 4 * point.y, 0.2 * frame.seconds) *
          (0.3 + point.height);
      const double offset = point.across - path;
      const double bolt = Gaussian(offset * frame.width, std::max(0.7, 0.02 * frame.width));
      return Rgb{0.16, 0.17, 0.42} * cloud +
             color * (flash * (1.8 * bolt + 1.1 * cloud * Gaussian(offset, 0.4)));
    };
  });
}

}  // namespace

extern const Effect kEffect{"storm", "Lightning in dark, rolling clouds (flashes)", kParameters,
                            Render, kUpright};

}  // namespace dotlight::effects::builtin::storm
