#include "effects/effect.h"

namespace dotlight::effects {
namespace {

constexpr std::array kParameters{
    param::Palette("sunset"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double lead = std::max(0.16, 2.2 / frame.unit());
  frame.Shade([&](Point point) {
    const double x = 2.6 * point.x;
    const double y = 2.6 * point.y;
    double nearest = 9;
    double next = 9;
    double shade = 0;
    for (const double down : {-1, 0, 1}) {
      for (const double right : {-1, 0, 1}) {
        const double column = std::floor(x) + right;
        const double row = std::floor(y) + down;
        const double own = frame.Random(column, row);
        const double distance =
            Distance(column + 0.1 + 0.8 * Zigzag(0.05 * frame.seconds * (1 + own) + 9 * own) - x,
                     row + 0.1 + 0.8 * Zigzag(0.04 * frame.seconds * (2 - own) + 31 * own) - y);
        if (distance < nearest) shade = own;
        next = std::min(next, std::max(distance, nearest));
        nearest = std::min(nearest, distance);
      }
    }
    return frame.palette().Cycle(shade + 0.02 * frame.seconds) *
           (Ease(-0.2 * lead, lead, next - nearest) * (1.1 - 0.35 * nearest));
  });
}

}  // namespace

extern const Effect kCells{"cells", "Panes of stained glass that shift and jostle", kParameters,
                           Render};

}  // namespace dotlight::effects
