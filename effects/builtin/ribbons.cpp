#include "effects/effect.h"

namespace dotlight::effects::builtin::ribbons {
namespace {

constexpr int kMaxRibbons = 6;

constexpr std::array kParameters{
    param::Palette("neon"),
    param::Integer("count", 3, 1, kMaxRibbons, "How many there are"),
    param::Size(),
};

void Render(Frame& frame) {
  const double count = frame["count"].number;
  const bool wide = frame.width >= frame.height;
  const double side = std::min(frame.width, frame.height);
  const double width = std::clamp(0.75 / side, 0.055, 0.16);
  // Narrow canvases get longer waves, or the ribbons would fill them.
  const double stretch = std::clamp(side / 14, 0.4, 1.0);
  frame.ShadeLines(wide ? Frame::Line::kColumn : Frame::Line::kRow, [&](Point first) {
    std::array<double, kMaxRibbons> centres{};
    for (unsigned ribbon = 0; ribbon < count; ++ribbon) {
      const double turns = (wide ? first.x : first.y) * stretch * (0.7 + 0.13 * ribbon) -
                           frame.seconds * (0.17 + 0.05 * ribbon) + ribbon / count;
      centres[ribbon] = 0.14 + 0.72 * Wave(turns);
    }
    return [&, centres](Point point) {
      Rgb light;
      for (unsigned ribbon = 0; ribbon < count; ++ribbon) {
        const double offset = (wide ? point.height : point.across) - centres[ribbon];
        light = light +
                frame.palette().At(ribbon / std::max(count - 1, 1.0)) *
                    (0.9 * Gaussian(offset, width) + 0.1 * stretch * Gaussian(offset, 4 * width));
      }
      return light;
    };
  });
}

}  // namespace

extern const Effect kEffect{"ribbons", "Ribbons of light that weave through each other",
                            kParameters, Render};

}  // namespace dotlight::effects::builtin::ribbons
