#include "effects/effect.h"

namespace dotlight::effects::builtin::cells {
namespace {

constexpr std::array kParameters{
    param::Palette("sunset"),
    param::Size(),
    param::Seed(),
};

/// The points, one to each square of a grid, that the panes round one square grow from.
struct Neighbours {
  struct Seed {
    double x;
    double y;
    double shade;
  };

  Neighbours(const Frame& frame, double own_column, double own_row)
      : column(own_column), row(own_row) {
    auto seed = seeds.begin();
    for (const double y : {row - 1, row, row + 1}) {
      for (const double x : {column - 1, column, column + 1}) {
        const double own = frame.Random(x, y);
        *seed++ = {x + 0.1 + 0.8 * Zigzag(0.05 * frame.seconds * (1 + own) + 9 * own),
                   y + 0.1 + 0.8 * Zigzag(0.04 * frame.seconds * (2 - own) + 31 * own), own};
      }
    }
  }

  double column;
  double row;
  std::array<Seed, 9> seeds{};
};

void Render(Frame& frame) {
  const double lead = std::max(0.16, 2.2 / frame.unit());
  Neighbours near(frame, 0, 0);
  frame.Shade([&](Point point) {
    const double x = 2.6 * point.x;
    const double y = 2.6 * point.y;
    if (near.column != std::floor(x) || near.row != std::floor(y))
      near = {frame, std::floor(x), std::floor(y)};
    double nearest = 81;
    double next = 81;
    double shade = 0;
    for (const auto& seed : near.seeds) {
      const double square = (seed.x - x) * (seed.x - x) + (seed.y - y) * (seed.y - y);
      if (square < nearest) shade = seed.shade;
      next = std::min(next, std::max(square, nearest));
      nearest = std::min(nearest, square);
    }
    nearest = std::sqrt(nearest);
    next = std::sqrt(next);
    return frame.palette().Cycle(shade + 0.02 * frame.seconds) *
           (Ease(-0.2 * lead, lead, next - nearest) * (1.1 - 0.35 * nearest));
  });
}

}  // namespace

extern const Effect kEffect{"cells", "Panes of stained glass that shift and jostle", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::cells
