#include "effects/effect.h"

namespace dotlight::effects::builtin::clouds {
namespace {

constexpr std::array kParameters{
    param::Palette("sky"),
    param::Number("cover", 0.5, 0, 1, "How much of the sky they take"),
    param::Size(),
    param::Seed(),
};

void Render(Frame& frame) {
  const double clear = 0.75 - 0.7 * frame["cover"].number;
  frame.Shade([&](Point point) {
    const double vapour =
        frame.Fractal(2.2 * point.x - 0.16 * frame.seconds, 3.6 * point.y, 0.12 * frame.seconds);
    return frame.palette().At(0.25 * (1 - point.height) +
                              0.9 * SmoothStep(clear, clear + 0.38, vapour));
  });
}

}  // namespace

extern const Effect kEffect{"clouds", "Clouds that drift across a summer sky", kParameters, Render};

}  // namespace dotlight::effects::builtin::clouds
