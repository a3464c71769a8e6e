#include "effects/effect.h"

namespace dotlight::effects::builtin::flow {
namespace {

constexpr std::array kParameters{
    param::Size(),
};

void Render(Frame& frame) {
  const double reach = std::min(frame.length() / (2 * Sound::kHistoryRows), 0.8) / frame.size();
  frame.Shade([&](Point point) {
    const double age = reach * point.radius();
    const auto level = [&](double band) {
      return 1.3 * std::pow(frame.sound.PastBandAt(band, age), 1.5);
    };
    return Rgb{level(0.06), level(0.5), level(0.9)};
  });
}

}  // namespace

extern const Effect kEffect{
    "flow",
    "Colours that stream out from the middle: red for bass, green for voices, blue for treble",
    kParameters,
    Render,
    kAnyWayUp,
    Motion::kSound};

}  // namespace dotlight::effects::builtin::flow
