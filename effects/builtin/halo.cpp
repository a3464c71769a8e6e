#include "effects/effect.h"

namespace dotlight::effects::builtin::halo {
namespace {

constexpr std::array kParameters{
    param::Palette("rainbow"),
};

void Render(Frame& frame) {
  const bool strip = std::min(frame.width, frame.height) == 1;
  const double flash = 0.8 * frame.sound.beat();
  frame.Shade([&](Point point) {
    const double x = 2 * point.across - 1;
    const double y = 2 * point.height - 1;
    const double radius = Distance(x, y);
    // The bass points down, and both sides are the same.
    const double band =
        strip ? radius
              : std::acos(std::clamp(-y / std::max(radius, 1e-9), -1.0, 1.0)) / std::numbers::pi;
    const double level = frame.sound.BandAt(band);
    const double reach = 0.5 * frame.sound.volume + 0.7 * level;
    const double light =
        strip ? level : SmoothStep(reach + 0.15, reach - 0.15, radius) * std::min(4 * reach, 1.0);
    return Mix(frame.palette().Cycle(0.8 * band + 0.1 * frame.sound.travel), kWhite,
               flash * Gaussian(radius, 0.3)) *
           light;
  });
}

}  // namespace

extern const Effect kEffect{"halo",      "The bands of the sound as rays around the centre",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::halo
