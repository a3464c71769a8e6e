#include "effects/effect.h"

namespace dotlight::effects::builtin::lava {
namespace {

constexpr std::array kParameters{
    param::Palette("lava"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  std::array<std::pair<double, double>, 6> blobs{};
  double index = 0;
  for (auto& [x, y] : blobs) {
    ++index;
    x = (index - 1 + frame.Noise(0.1 * frame.seconds, 9 * index)) / blobs.size() * frame.width /
        frame.unit();
    y = Wave(frame.seconds * (0.03 + 0.04 * frame.Random(index)) + frame.Random(index, 1)) *
        frame.height / frame.unit();
  }
  frame.Shade([&](Point point) {
    double field = 0;
    for (const auto& [x, y] : blobs) field += Gaussian(Distance(point.x - x, point.y - y), 0.2);
    return frame.palette().At(0.2 * SmoothStep(0, 0.4, field) + 0.4 * SmoothStep(0.3, 0.55, field) +
                              0.4 * SmoothStep(0.5, 1.3, field));
  });
}

}  // namespace

extern const Effect kEffect{"lava", "Warm blobs that rise, join and part", kParameters, Render,
                            kUpright};

}  // namespace dotlight::effects::builtin::lava
