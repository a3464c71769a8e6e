#include "effects/effect.h"

namespace dotlight::effects::builtin::flow {
namespace {

constexpr std::array kParameters{
    param::Size(),
};

void Render(Frame& frame) {
  const double reach = std::min(frame.length() / (2 * Sound::kHistoryRows), 0.8) / frame.size();
  constexpr unsigned kLast = Sound::kHistoryRows - 1;
  std::array<Rgb, kLast + 1> colors{};
  for (unsigned row = 0; row <= kLast; ++row) {
    const auto level = [&](double band) {
      return 1.3 * std::pow(frame.sound.PastBandAt(band, 1.0 * row / kLast), 1.5);
    };
    colors[row] = {level(0.06), level(0.5), level(0.9)};
  }
  frame.Shade([&](Point point) {
    const double row = std::min(reach * point.radius(), 0.999) * kLast;
    const auto index = static_cast<unsigned>(row);
    return Mix(colors[index], colors[index + 1], row - index);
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
