#include "effects/effect.h"

namespace dotlight::effects::builtin::cells {
namespace {

constexpr std::array kParameters{
    param::Palette("sunset"),
    param::Size(),
    param::Seed(),
};

/// The seed points of one grid square and its eight neighbours. Each square has one seed, and a
/// pixel belongs to the pane of the nearest seed.
struct Neighbours {
  struct Seed {
    double x;
    double y;
    double shade;
  };

  Neighbours(const Frame& frame, double centre_column, double centre_row)
      : column(centre_column), row(centre_row) {
    auto seed = seeds.begin();
    for (const double y : {row - 1, row, row + 1}) {
      for (const double x : {column - 1, column, column + 1}) {
        const double random = frame.Random(x, y);
        *seed++ = {x + 0.1 + 0.8 * Zigzag(0.05 * frame.seconds * (1 + random) + 9 * random),
                   y + 0.1 + 0.8 * Zigzag(0.04 * frame.seconds * (2 - random) + 31 * random),
                   random};
      }
    }
  }

  double column;
  double row;
  std::array<Seed, 9> seeds{};
};

void Render(Frame& frame) {
  const double border = std::max(0.16, 2.2 / frame.unit());
  Neighbours neighbours(frame, 0, 0);
  frame.Shade([&](Point point) {
    const double x = 2.6 * point.x;
    const double y = 2.6 * point.y;
    if (neighbours.column != std::floor(x) || neighbours.row != std::floor(y))
      neighbours = {frame, std::floor(x), std::floor(y)};
    // These are squared distances. 81 is more than that of any seed in the nine squares.
    double nearest = 81;
    double next = 81;
    double shade = 0;
    for (const auto& seed : neighbours.seeds) {
      const double squared_distance = (seed.x - x) * (seed.x - x) + (seed.y - y) * (seed.y - y);
      if (squared_distance < nearest) shade = seed.shade;
      next = std::min(next, std::max(squared_distance, nearest));
      nearest = std::min(nearest, squared_distance);
    }
    nearest = std::sqrt(nearest);
    next = std::sqrt(next);
    return frame.palette().Cycle(shade + 0.02 * frame.seconds) *
           (SmoothStep(-0.2 * border, border, next - nearest) * (1.1 - 0.35 * nearest));
  });
}

}  // namespace

extern const Effect kEffect{"cells", "Panes of stained glass that shift and jostle", kParameters,
                            Render};

}  // namespace dotlight::effects::builtin::cells
