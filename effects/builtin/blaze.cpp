#include "effects/effect.h"

namespace dotlight::effects::builtin::blaze {
namespace {

constexpr std::array kParameters{
    param::Palette("fire"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const Sound& sound = frame.sound;
  const double rise = frame.seconds + 2.5 * sound.travel;
  frame.ShadeLines(Frame::Line::kColumn, [&](Point top) {
    const double fuel = 0.55 * sound.volume + 0.55 * sound.BandAt(std::abs(2 * top.across - 1));
    return [&, fuel](Point point) {
      const double tongues = frame.Noise(5 * point.x, 2.2 * point.y + 1.3 * rise);
      const double heat = std::sqrt(fuel) * (0.75 + 0.75 * tongues) - point.height;
      return frame.palette().At(heat) * std::clamp(6 * heat, 0.0, 1.0);
    };
  });
}

}  // namespace

extern const Effect kEffect{
    "blaze", "Flames that leap up with the sound", kParameters, Render, kUpright, Motion::kSound};

}  // namespace dotlight::effects::builtin::blaze
