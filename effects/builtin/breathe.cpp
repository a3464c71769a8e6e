#include "effects/effect.h"

namespace dotlight::effects::builtin::breathe {
namespace {

constexpr std::array kParameters{
    param::Color("color", "#00b4ff", "The colour"),
    param::Number("depth", 0.8, 0, 1, "How far it fades"),
};

void Render(Frame& frame) {
  const Rgb color = frame["color"].color;
  const double depth = frame["depth"].number;
  frame.Shade([&](Point point) {
    const double breath = Wave(frame.seconds / 5 - 0.12 * point.radius() + 0.2);
    return color * (1 - depth * (1 - breath * Gaussian(point.radius(), 1.1 + breath)));
  });
}

}  // namespace

extern const Effect kEffect{"breathe", "A glow that swells and fades like calm breathing",
                            kParameters, Render};

}  // namespace dotlight::effects::builtin::breathe
