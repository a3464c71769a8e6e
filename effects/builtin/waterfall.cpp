#include "effects/effect.h"

namespace dotlight::effects::builtin::waterfall {
namespace {

constexpr std::array kParameters{
    param::Palette("galaxy"),
};

void Render(Frame& frame) {
  // A small canvas shows less of the past, so that no moment falls between two rows.
  const double rows = std::max<double>(frame.height, Sound::kHistoryRows);
  frame.Shade([&](Point point) {
    const double level =
        frame.height == 1
            ? frame.sound.PastBandAt(0.1, point.along)
            : frame.sound.PastBandAt(frame.width == 1 ? 0.1 : point.across, point.row / rows);
    return frame.palette().At(level) * SmoothStep(0.1, 0.5, level);
  });
}

}  // namespace

extern const Effect kEffect{"waterfall", "The bands of the sound, flowing down",
                            kParameters, Render,
                            kAnyWayUp,   Motion::kSound};

}  // namespace dotlight::effects::builtin::waterfall
