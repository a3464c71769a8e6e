#include "effects/effect.h"

namespace dotlight::effects::builtin::disco {
namespace {

constexpr std::array kParameters{
    param::Palette("neon"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const double side = std::max(std::round(frame.unit() / 5), 1.0);
  const double flash = 0.45 * sound.volume + 0.65 * sound.beat();
  frame.Shade([&](Point point) {
    const double column = std::floor(point.column / side);
    const double row = std::floor(point.row / side);
    const double chance = frame.Random(column, row, sound.beats);
    const double light =
        chance < 0.45 ? std::sqrt(flash) : 0.35 * sound.BandAt(frame.Random(column, row, -1));
    return frame.palette().Cycle(7 * chance) * light;
  });
}

}  // namespace

extern const Effect kEffect{
    "disco", "Tiles that light anew on each beat", kParameters, Render, kAnyWayUp, Motion::kSound};

}  // namespace dotlight::effects::builtin::disco
