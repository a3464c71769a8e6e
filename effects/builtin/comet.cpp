#include "effects/effect.h"

namespace dotlight::effects::builtin::comet {
namespace {

constexpr std::array kParameters{
    param::Palette("neon"),
    param::Integer("count", 2, 1, 8, "How many there are"),
    param::Size(),
};

void Render(Frame& frame) {
  constexpr int kTail = 40;
  frame.Fill({});
  const double count = frame["count"].number;
  for (int comet = 0; comet < count; ++comet) {
    for (int step = 0; step < kTail; ++step) {
      const double strength = 1 - 1.0 * step / kTail;
      const double t = frame.seconds - 0.035 * step + 17 * comet;
      const Rgb color =
          Mix(frame.palette().Cycle(0.03 * t + comet / count), kWhite, 0.5 * std::pow(strength, 8));
      frame.Glow(frame.width * (0.06 + 0.88 * Wave(0.19 * t)),
                 frame.height * (0.06 + 0.88 * Wave(0.27 * t + 0.2)),
                 frame.unit() * 0.06 * (0.4 + strength), color * (0.36 * strength));
    }
  }
}

}  // namespace

extern const Effect kEffect{"comet", "Comets that loop about, with long tails", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::comet
