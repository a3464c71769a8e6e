#include "effects/effect.h"

namespace dotlight::effects::builtin::rain {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#00ff5a", "The trails' colour"),
    param::Number("trail", 0.6, 0.1, 2, "Their length, against the height"),
    param::Seed(),
};

void Render(Frame& frame) {
  const Rgb color = frame["color"].color;
  const double trail = frame["trail"].number;
  const int drops = frame.width < 3 ? 4 : 2;
  frame.Shade([&](Point point) {
    Rgb light;
    for (int drop = 0; drop < drops; ++drop) {
      const Lifetime life(frame.seconds * (0.16 + 0.2 * frame.Random(point.column) + 0.01 * drop) +
                          frame.Random(point.column, 0, 1) + 1.0 * drop / drops);
      const double behind = life.age * (2 + 1.2 * trail) - 0.1 - (1 - point.height);
      const double pixels = behind * frame.height;
      const double fade = std::max(1 - behind / trail, 0.0);
      light = light + color * (SmoothStep(-1, 0, pixels) * fade * fade) +
              kWhite * (0.6 * Gaussian(pixels, 0.8));
    }
    return light;
  });
}

}  // namespace

extern const Effect kEffect{"rain", "Trails of light that fall in columns", kParameters, Render,
                            kUpright};

}  // namespace dotlight::effects::builtin::rain
