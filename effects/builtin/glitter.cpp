#include "effects/effect.h"

namespace dotlight::effects::builtin::glitter {
namespace {

constexpr std::array kParameters{
    param::Palette("galaxy"),
    param::Seed(),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const double bass = sound.Mean(0, 3);
  const double treble = sound.Mean(9, kSoundBands);
  frame.Shade([&](Point point) {
    const Lifetime spark(3 * frame.seconds + frame.Random(point.column, point.row));
    const double chance = frame.Random(point.column, point.row, spark.number);
    const double light = std::clamp(12 * (0.4 * treble - chance), 0.0, 1.0) * (1 - spark.age);
    const Rgb glow =
        frame.palette().At(0.15 + 0.45 * frame.Noise(2 * point.x + sound.travel, 2 * point.y));
    return Mix(glow * (0.8 * bass), frame.palette().At(1), light);
  });
}

}  // namespace

extern const Effect kEffect{"glitter",   "Sparks for the treble, over a glow for the bass",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::glitter
