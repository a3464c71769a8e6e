#include "effects/effect.h"

namespace dotlight::effects::builtin::waves {
namespace {

constexpr std::array kParameters{
    param::Palette("lagoon"),
    param::Size(),
};

void Render(Frame& frame) {
  constexpr unsigned kSwells = 4;
  const double edge = std::max(0.8 / frame.height, 0.02);
  // A canvas of one row shows the sea from above, as crests that roll along it.
  if (frame.height == 1) {
    frame.Shade([&, t = frame.seconds](Point point) {
      return frame.palette().At(0.65 * std::pow(Wave(0.9 * point.x - 0.25 * t), 2) +
                                0.35 * Wave(1.5 * point.x + 0.11 * t));
    });
    return;
  }
  frame.ShadeLines(Frame::Line::kColumn, [&](Point top) {
    std::array<double, kSwells> surfaces{};
    for (unsigned swell = 1; swell <= kSwells; ++swell) {
      const double t = frame.seconds * (0.4 + 0.25 * swell) + 2.1 * swell;
      surfaces[swell - 1] = 1.02 - 0.2 * swell + 0.08 * std::sin(6 * top.x - t) +
                            0.04 * std::sin(9.5 * top.x + 0.7 * t);
    }
    return [&, surfaces](Point point) {
      Rgb color = frame.palette().At(0) * 0.5;
      for (unsigned swell = 1; swell <= kSwells; ++swell) {
        const double depth = surfaces[swell - 1] - point.height;
        if (depth < -edge) continue;
        color = Mix(color, frame.palette().At(0.21 * swell + 0.16 - 1.5 * depth),
                    SmoothStep(-edge, edge, depth));
      }
      return color;
    };
  });
}

}  // namespace

extern const Effect kEffect{"waves", "A sea, swell behind swell", kParameters, Render};

}  // namespace dotlight::effects::builtin::waves
