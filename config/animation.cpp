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

/// A keyframe of a built-in pattern. `at` is a fraction of the period, and `gain` multiplies the
/// colour.
struct PatternPoint {
  double at;
  Rgb gain;
};

struct Pattern {
  std::string_view name;
  milliseconds period;
  std::span<const PatternPoint> points;
};

constexpr Rgb kOff{0, 0, 0};
constexpr Rgb kHalf{0.5, 0.5, 0.5};
constexpr Rgb kOn{1, 1, 1};

// The chip ramps linearly in light output. The half-way points make a fade look even to the eye.
constexpr auto kBreathe =
    std::to_array<PatternPoint>({{0, kOff}, {0.25, kHalf}, {0.5, kOn}, {0.75, kHalf}, {1, kOff}});
constexpr auto kBlink = std::to_array<PatternPoint>({{0, kOn}, {0.5, kOn}, {0.5, kOff}, {1, kOff}});
constexpr auto kFlash =
    std::to_array<PatternPoint>({{0, kOn}, {9.0 / 161, kOn}, {9.0 / 161, kOff}, {1, kOff}});
constexpr auto kHeartbeat = std::to_array<PatternPoint>(
    {{0, kOff}, {1.0 / 14, kOn}, {3.0 / 14, kOff}, {4.0 / 14, kOn}, {6.0 / 14, kOff}, {1, kOff}});
constexpr auto kRainbow = std::to_array<PatternPoint>(
    {{0, {1, 0, 0}}, {1.0 / 3, {0, 1, 0}}, {2.0 / 3, {0, 0, 1}}, {1, {1, 0, 0}}});
constexpr auto kSteady = std::to_array<PatternPoint>({{0, kOn}, {1, kOn}});

/// Each default period is one that the chip's fixed step times can produce exactly.
constexpr auto kPatterns = std::to_array<Pattern>({
    {"blink", 1080ms, kBlink},
    {"breathe", 4280ms, kBreathe},
    {"flash", 1610ms, kFlash},
    {"heartbeat", 1260ms, kHeartbeat},
    {"rainbow", 7500ms, kRainbow},
    {"steady", 1070ms, kSteady},
});

struct ColorKeyframe {
  milliseconds time;
  Rgb color;
};

/// Returns the animation's keyframes with parsed colours. A named pattern is expanded to keyframes.
std::vector<ColorKeyframe> ExpandKeyframes(const Animation& animation) {
  if (animation.pattern.empty() == animation.keyframes.empty()) {
    Refuse("an animation takes either a 'pattern' or 'keyframes'");
  }
  std::vector<ColorKeyframe> keyframes;
  if (animation.pattern.empty()) {
    if (!animation.color.empty() || animation.period != 0ms) {
      Refuse(
          "keyframes have their own colours and times; 'color' and 'period_ms' go with a pattern");
    }
    for (const Keyframe& keyframe : animation.keyframes) {
      keyframes.push_back({keyframe.time, Rgb::Hex(ParseColor(keyframe.color))});
    }
    return keyframes;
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
    keyframes.push_back({std::chrono::round<milliseconds>(at * period),
                         {gain.red * color.red, gain.green * color.green, gain.blue * color.blue}});
  }
  return keyframes;
}

/// Returns the levels that a frame of the colour `rgb` would give to the dots of one pixel.
std::vector<std::uint8_t> DotLevels(Rgb rgb, const Pixel& pixel, const ColorSettings& color) {
  const auto light = [&](double value) { return static_cast<float>(std::pow(value, color.gamma)); };
  const Channels channels =
      SplitColor(light(rgb.red), light(rgb.green), light(rgb.blue), pixel.kind);
  std::vector<std::uint8_t> levels;
  for (const Led& led : pixel.leds) {
    const auto index = static_cast<std::size_t>(led.channel);
    levels.push_back(
        static_cast<std::uint8_t>(std::lround(255 * channels[index] * color.white_balance[index])));
  }
  return levels;
}

/// Compiles `hal_animation`. If a named pattern is too fast, the error names its period and not its
/// keyframes, because the user never wrote those.
hal::lp581x::CompiledAnimation CompileOrExplain(const hal::lp581x::Animation& hal_animation,
                                                const Animation& animation,
                                                hal::lp581x::Quirks quirks) {
  for (std::size_t i = 1; i < hal_animation.keyframes.size() && !animation.pattern.empty(); ++i) {
    const milliseconds step = hal_animation.keyframes[i].time - hal_animation.keyframes[i - 1].time;
    if (step == 0ms || step >= hal::lp581x::kShortestStep) continue;
    Refuse(
        "a period of {} ms is too short for {}: it has a step of {} ms, and the chip's shortest "
        "time is 90 ms",
        animation.period.count(), Quote(animation.pattern), step.count());
  }
  return Compile(hal_animation, quirks);
}

}  // namespace

hal::lp581x::Timing Animate(const Animation& animation, const Chip& chip,
                            const ColorSettings& color, ChipSettings& settings) {
  hal::lp581x::Settings& lp581x = RequireLp581x(settings);
  const std::vector<ColorKeyframe> keyframes = ExpandKeyframes(animation);
  if (chip.pixels.empty()) Refuse("the chip has no pixel on the canvas");

  std::vector<std::size_t> pixels = animation.pixels;
  if (pixels.empty()) {
    pixels.resize(chip.pixels.size());
    std::iota(pixels.begin(), pixels.end(), 0);
  }
  // Programs that were stopped or have finished are dropped, so that this start does not replay
  // them.
  if (lp581x.playback == hal::lp581x::Playback::kStopped) lp581x.programmed.reset();
  lp581x.programmed &= ~std::exchange(lp581x.finished, {});
  hal::lp581x::Timing timing;
  for (const std::size_t pixel : pixels) {
    if (pixel >= chip.pixels.size()) {
      Refuse("there is no pixel {}; the chip's run from 0 to {}", pixel, chip.pixels.size() - 1);
    }
    hal::lp581x::Animation hal_animation{{}, animation.passes, animation.delay, animation.hold};
    for (const ColorKeyframe& keyframe : keyframes)
      hal_animation.keyframes.push_back(
          {keyframe.time, DotLevels(keyframe.color, chip.pixels[pixel], color)});
    const hal::lp581x::CompiledAnimation compiled =
        CompileOrExplain(hal_animation, animation, lp581x.quirks);
    timing = compiled.timing;
    auto program = compiled.programs.begin();
    for (const Led& led : chip.pixels[pixel].leds) {
      lp581x.programs[led.dot] = *program++;
      lp581x.lengths[led.dot] =
          animation.passes == 0
              ? 0ms
              : timing.delay + animation.passes * timing.keyframes.back() + timing.hold;
      lp581x.programmed.set(led.dot);
    }
  }
  lp581x.playback = hal::lp581x::Playback::kPlaying;
  ++lp581x.starts;
  return timing;
}

hal::lp581x::Settings& RequireLp581x(ChipSettings& settings) {
  if (auto* lp581x = settings.lp581x()) return *lp581x;
  Refuse("the {} has no animation engine; that is a feature of the LP581x", settings->part_name);
}

void CheckAnimationsFit(double milliamps, double budget_ma) {
  if (milliamps <= budget_ma) return;
  Refuse("animations would draw up to {:.1f} mA, but the budget is {:g} mA; choose dimmer colours",
         milliamps, budget_ma);
}

}  // namespace dotlight::config
