#include "effects/effect.h"

namespace dotlight::effects::builtin::ripples {
namespace {

constexpr std::array kParameters{
    param::Palette("ocean"),
    param::Integer("count", 4, 1, 10, "How many at a time"),
    param::Size(),
    param::Seed(),
};

struct Drop {
  double x;
  double y;
  double age;
};

void Render(Frame& frame) {
  std::array<Drop, 10> all{};
  const auto drops = std::span(all).first(static_cast<std::size_t>(frame["count"].number));
  double index = 0;
  for (Drop& drop : drops) {
    const Lifetime life(0.3 * frame.seconds + ++index / static_cast<double>(drops.size()));
    drop = {frame.Random(index, life.number) * frame.width / frame.unit(),
            frame.Random(index, life.number, 1) * frame.height / frame.unit(), life.age};
  }
  const double width = std::max(0.05, 0.7 / frame.unit());
  frame.Shade([&](Point point) {
    double crest = 0.1;
    for (const auto& [x, y, age] : drops) {
      crest += 1.2 * Gaussian(Distance(point.x - x, point.y - y) - 0.8 * age, width) *
               SmoothStep(0, 0.06, age) * (1 - age);
    }
    return frame.palette().At(crest);
  });
}

}  // namespace

extern const Effect kEffect{"ripples", "Rings that spread from drops on still water", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::ripples
