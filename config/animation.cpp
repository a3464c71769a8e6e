#include "config/animation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/text.h"

namespace dotlight::config {
namespace {

using namespace std::chrono_literals;
using effects::Rgb;
using std::chrono::milliseconds;

/// A keyframe of a pattern: its share of the period, and what it multiplies the colour by.
struct Point {
  double at;
  Rgb gain;
};

struct Pattern {
  std::string_view name;
  milliseconds period;
  std::span<const Point> points;
};

constexpr Rgb kOff{0, 0, 0};
constexpr Rgb kHalf{0.5, 0.5, 0.5};
constexpr Rgb kOn{1, 1, 1};

// The chip ramps in straight lines of light, so the half-way points are what makes a fade look
// even.
constexpr auto kBreathe =
    std::to_array<Point>({{0, kOff}, {0.25, kHalf}, {0.5, kOn}, {0.75, kHalf}, {1, kOff}});
constexpr auto kBlink = std::to_array<Point>({{0, kOn}, {0.5, kOn}, {0.5, kOff}, {1, kOff}});
constexpr auto kFlash =
    std::to_array<Point>({{0, kOn}, {9.0 / 161, kOn}, {9.0 / 161, kOff}, {1, kOff}});
constexpr auto kHeartbeat = std::to_array<Point>(
    {{0, kOff}, {1.0 / 14, kOn}, {3.0 / 14, kOff}, {4.0 / 14, kOn}, {6.0 / 14, kOff}, {1, kOff}});
constexpr auto kRainbow = std::to_array<Point>(
    {{0, {1, 0, 0}}, {1.0 / 3, {0, 1, 0}}, {2.0 / 3, {0, 0, 1}}, {1, {1, 0, 0}}});
constexpr auto kSteady = std::to_array<Point>({{0, kOn}, {1, kOn}});

/// The periods are ones that the chip's times give exactly.
constexpr auto kPatterns = std::to_array<Pattern>({
    {"blink", 1080ms, kBlink},
    {"breathe", 4280ms, kBreathe},
    {"flash", 1610ms, kFlash},
    {"heartbeat", 1260ms, kHeartbeat},
    {"rainbow", 7500ms, kRainbow},
    {"steady", 1070ms, kSteady},
});

struct Stop {
  milliseconds time;
  Rgb color;
};

std::vector<Stop> Unfold(const Animation& animation) {
  if (animation.pattern.empty() == animation.keyframes.empty()) {
    Refuse("an animation takes either a 'pattern' or 'keyframes'");
  }
  std::vector<Stop> stops;
  if (animation.pattern.empty()) {
    if (!animation.color.empty() || animation.period != 0ms) {
      Refuse(
          "keyframes have their own colours and times; 'color' and 'period_ms' go with a pattern");
    }
    for (const Keyframe& keyframe : animation.keyframes) {
      stops.push_back({keyframe.time, Rgb::Hex(ParseColor(keyframe.color))});
    }
    return stops;
  }
  const auto* pattern = std::ranges::find(kPatterns, Lowercase(animation.pattern), &Pattern::name);
  if (pattern == kPatterns.end()) {
    std::array<std::string_view, kPatterns.size()> names;
    std::ranges::transform(kPatterns, names.begin(), &Pattern::name);
    Refuse("there is no pattern {}; {}", Quote(animation.pattern),
           Suggest(animation.pattern, names));
  }
  const Rgb color = animation.color.empty() ? kOn : Rgb::Hex(ParseColor(animation.color));
  const milliseconds period = animation.period == 0ms ? pattern->period : animation.period;
  for (const auto& [at, gain] : pattern->points) {
    stops.push_back({std::chrono::round<milliseconds>(at * period),
                     {gain.red * color.red, gain.green * color.green, gain.blue * color.blue}});
  }
  return stops;
}

/// The levels of one pixel's dots, as a frame of that colour would give them.
std::vector<std::uint8_t> Levels(Rgb rgb, const Pixel& pixel, const ColorSettings& color) {
  const auto light = [&](double value) { return static_cast<float>(std::pow(value, color.gamma)); };
  const Channels channels = Separate(light(rgb.red), light(rgb.green), light(rgb.blue), pixel.kind);
  std::vector<std::uint8_t> levels;
  for (const Led& led : pixel.leds) {
    const auto index = static_cast<std::size_t>(led.channel);
    levels.push_back(
        static_cast<std::uint8_t>(std::lround(255 * channels[index] * color.white_balance[index])));
  }
  return levels;
}

/// Whoever names a pattern knows nothing of its keyframes.
hal::lp581x::Compiled CompileOrExplain(const hal::lp581x::Animation& source,
                                       const Animation& animation) {
  for (std::size_t i = 1; i < source.keyframes.size() && !animation.pattern.empty(); ++i) {
    const milliseconds step = source.keyframes[i].time - source.keyframes[i - 1].time;
    if (step == 0ms || step >= hal::lp581x::kShortestStep) continue;
    Refuse(
        "a period of {} ms is too short for {}: it has a step of {} ms, and the chip's shortest "
        "time is 90 ms",
        animation.period.count(), Quote(animation.pattern), step.count());
  }
  return Compile(source);
}

}  // namespace

hal::lp581x::Timing Animate(const Animation& animation, const Chip& chip,
                            const ColorSettings& color, ChipSettings& settings) {
  hal::lp581x::Settings& engine = Animatable(settings);
  const std::vector<Stop> stops = Unfold(animation);
  if (chip.pixels.empty()) Refuse("the chip has no pixel on the canvas");

  std::vector<std::size_t> pixels = animation.pixels;
  if (pixels.empty()) {
    pixels.resize(chip.pixels.size());
    std::iota(pixels.begin(), pixels.end(), 0);
  }
  if (engine.playback == hal::lp581x::Playback::kStopped) engine.programmed.reset();
  engine.programmed &= ~std::exchange(engine.finished, {});
  hal::lp581x::Timing timing;
  for (const std::size_t pixel : pixels) {
    if (pixel >= chip.pixels.size()) {
      Refuse("there is no pixel {}; the chip's run from 0 to {}", pixel, chip.pixels.size() - 1);
    }
    hal::lp581x::Animation source{{}, animation.passes, animation.delay, animation.hold};
    for (const Stop& stop : stops)
      source.keyframes.push_back({stop.time, Levels(stop.color, chip.pixels[pixel], color)});
    const hal::lp581x::Compiled compiled = CompileOrExplain(source, animation);
    timing = compiled.timing;
    auto program = compiled.programs.begin();
    for (const Led& led : chip.pixels[pixel].leds) {
      engine.programs[led.dot] = *program++;
      engine.lengths[led.dot] =
          animation.passes == 0
              ? 0ms
              : timing.delay + animation.passes * timing.keyframes.back() + timing.hold;
      engine.programmed.set(led.dot);
    }
  }
  engine.playback = hal::lp581x::Playback::kPlaying;
  ++engine.starts;
  return timing;
}

hal::lp581x::Settings& Animatable(ChipSettings& settings) {
  if (auto* engine = settings.lp581x()) return *engine;
  Refuse("the {} has no animation engine; that is a feature of the LP581x", settings->part_name);
}

void CheckAnimationsFit(double milliamps, double budget_ma) {
  if (milliamps <= budget_ma) return;
  Refuse("animations would draw up to {:.1f} mA, but the budget is {:g} mA; choose dimmer colours",
         milliamps, budget_ma);
}

}  // namespace dotlight::config
