#include "effects/effect.h"

namespace dotlight::effects::builtin::chase {
namespace {

constexpr std::array kParameters{
    param::Palette("festive"),
    param::Integer("spacing", 4, 2, 16, "Pixels from one light to the next"),
};

void Render(Frame& frame) {
  const double spacing = frame["spacing"].number;
  frame.Shade([&](Point point) {
    const double right = frame.width - 1 - point.column;
    const double bottom = frame.height - 1 - point.row;
    const double ring = std::min({point.column, point.row, right, bottom});
    if (std::fmod(ring, 2) != 0) return Rgb();
    const bool top_or_right = point.row == ring || right == ring;
    const double position = (top_or_right ? 1 : -1) * (point.column + point.row);
    const double lights = (position - (std::fmod(ring, 4) == 0 ? 6 : -6) * frame.seconds) / spacing;
    return frame.palette().Cycle((std::round(lights) + ring / 2) / 4) *
           (0.06 + Gaussian(std::remainder(lights, 1) * spacing, 0.8));
  });
}

}  // namespace

extern const Effect kEffect{"chase", "Marquee lights that run round the edge, ring within ring",
                            kParameters, Render};

}  // namespace dotlight::effects::builtin::chase
