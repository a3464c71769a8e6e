#include "effects/effect.h"

namespace dotlight::effects::builtin::mosaic {
namespace {

constexpr std::array kParameters{
    param::Palette("autumn"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double side = std::max(std::round(frame.unit() / 5), 1.0);
  frame.Shade([&](Point point) {
    const double tile = 1000 * std::floor(point.row / side) + std::floor(point.column / side);
    const Lifetime life(frame.seconds * (0.2 + 0.2 * frame.Random(tile)) +
                        frame.Random(tile, 0, 1));
    const auto color = [&](double number) {
      return frame.palette().At(frame.Random(tile, number, 2)) *
             (0.35 + 0.65 * frame.Random(tile, number, 3));
    };
    return Mix(color(life.number), color(life.number + 1), SmoothStep(0.5, 1, life.age));
  });
}

}  // namespace

extern const Effect kEffect{"mosaic", "Tiles that change colour, each in its own time", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::mosaic
