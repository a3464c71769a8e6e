// Time codes are those of the LP5810 datasheet's table 7-3.

#include "hal/lp581x/animation.h"

#include <gmock/gmock.h>

#include <cmath>

#include "hal/sim/lp581x_engine.h"
#include "tests/support/property.h"

namespace dotlight::hal::lp581x {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(Animation, FillsInThePausesTheUnitsAndTheTimes) {
  const CompiledAnimation compiled = Compile({.keyframes = {{0ms, {10}},
                                                            {90ms, {20}},
                                                            {270ms, {30}},
                                                            {630ms, {40}},
                                                            {1170ms, {50}},
                                                            {1970ms, {60}}},
                                              .passes = 3,
                                              .delay = 1070ms,
                                              .hold = 8000ms});
  EXPECT_THAT(compiled.programs[0], ElementsAre(0x6F,  // pauses of 1.07 s and 8.05 s
                                                0x13,  // two units, three times
                                                10, 20, 30, 40, 50, 0x21, 0x43, 1,  //
                                                50, 60, 60, 60, 60, 0x05, 0x00, 1,  //
                                                0, 0, 0, 0, 0, 0, 0, 0));
  EXPECT_THAT(compiled.timing.keyframes, ElementsAre(0ms, 90ms, 270ms, 630ms, 1170ms, 1970ms));
  EXPECT_EQ(compiled.timing.hold, 8050ms);
  EXPECT_EQ(compiled.timing.ramps, 5);
}

TEST(Animation, UsesExtraRampsForTimesThatTheChipLacks) {
  const auto period = [](Milliseconds time) {
    return Compile({.keyframes = {{0ms, {0}}, {time, {255}}}}).timing.keyframes.back();
  };
  EXPECT_EQ(period(100ms), 90ms);
  EXPECT_EQ(period(270ms), 270ms);   // 180 + 90
  EXPECT_EQ(period(1000ms), 980ms);  // 800 + 180
  EXPECT_EQ(period(16'100ms), 16'100ms);
  EXPECT_EQ(period(97'000ms), 96'600ms);
}

TEST(Animation, AJumpBetweenUnitsIsFree) {
  Animation animation;
  for (int unit = 0; unit < 3; ++unit) {
    for (int step = 0; step <= 4; ++step) {
      animation.keyframes.push_back({(4 * unit + step) * 90ms, {static_cast<std::uint8_t>(step)}});
    }
  }
  EXPECT_EQ(Compile(animation).timing.ramps, 12);
}

TEST(Animation, SaysWhyOneDoesNotFit) {
  const auto refused = [](const Animation& animation, const char* cause) {
    EXPECT_THAT([&] { Compile(animation); },
                testing::ThrowsMessage<std::invalid_argument>(HasSubstr(cause)));
  };
  const std::vector<Keyframe> fade{{0ms, {0}}, {90ms, {1}}};
  refused({.keyframes = {{0ms, {0}}}}, "takes 2 to 32 keyframes, not 1");
  refused({.keyframes = {{5ms, {0}}, {90ms, {1}}}}, "the first keyframe must be at 0 ms");
  refused({.keyframes = {{0ms, {0}}, {0ms, {1}}}}, "and the last one later");
  refused({.keyframes = {{0ms, {0}}, {200ms, {1}}, {90ms, {1}}}}, "keyframe 3 is earlier");
  refused({.keyframes = {{0ms, {0}}, {20ms, {1}}}}, "the chip's shortest time is 90 ms");
  refused({.keyframes = {{0ms, {0}}, {100s, {1}}}}, "needs 13 ramps, but the chip has 12");
  refused({.keyframes = fade, .passes = 15}, "up to 14 passes");
  refused({.keyframes = fade, .delay = 9s}, "the delay is 9000 ms, but the chip's longest is 8050");
}

TEST(Animation, WhateverCompilesPlaysWithTheReportedTiming) {
  test::Property([] {
    Animation animation{.keyframes = {{0ms, {test::Any<std::uint8_t>(0, 255)}}},
                        .passes = test::Any(0U, 14U),
                        .delay = Milliseconds(test::Any(0, 8000)),
                        .hold = Milliseconds(test::Any(0, 8000))};
    for (int count = test::Any(1, 9); count > 0; --count) {
      const bool jump = count > 1 && test::Any(0, 3) == 0;
      animation.keyframes.push_back(
          {animation.keyframes.back().time + Milliseconds(jump ? 0 : test::Any(45, 8500)),
           {test::Any<std::uint8_t>(0, 255)}});
    }
    const auto [programs, timing] = Compile(animation);
    const auto level = [&, &program = programs[0]](Duration time) {
      return static_cast<double>(sim::AnimatedLevel(program, time));
    };
    const Milliseconds period = timing.keyframes.back();
    const int last_pass = animation.passes == 0 ? 1000 : static_cast<int>(animation.passes) - 1;
    for (std::size_t i = 1; i < timing.keyframes.size(); ++i) {
      const Duration length = timing.keyframes[i] - timing.keyframes[i - 1];
      const Duration asked = animation.keyframes[i].time - animation.keyframes[i - 1].time;
      RC_ASSERT(std::chrono::abs(length - asked).count() <=
                std::max<Duration>(45ms, asked / 3).count());
      for (int quarter = 1; quarter < 4 && length > 0ms; ++quarter) {
        const Duration time = timing.delay + timing.keyframes[i - 1] + length * quarter / 4;
        const double expected = std::lerp(animation.keyframes[i - 1].levels[0],
                                          animation.keyframes[i].levels[0], quarter / 4.0);
        RC_ASSERT(std::abs(level(time) - expected) <= 1.5);
        RC_ASSERT(std::abs(level(time + last_pass * period) - expected) <= 1.5);
      }
    }
    if (animation.passes == 0) return;
    const Duration end = timing.delay + (last_pass + 1) * period;
    if (timing.hold > 0ms) RC_ASSERT(level(end + 1ms) == animation.keyframes.back().levels[0]);
    RC_ASSERT(level(end + timing.hold + 1ms) == 0);
  });
}

}  // namespace
}  // namespace dotlight::hal::lp581x
