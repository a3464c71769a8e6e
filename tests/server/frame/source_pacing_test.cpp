// Tests source pacing, and the work that the frame loop avoids: redrawing a still picture, and
// sending the same frame to several chips.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/allocations.h"
#include "tests/support/rig.h"
#include "tests/support/visuals.h"

namespace dotlight::frame {
namespace {

using namespace std::chrono_literals;
using test::Rig;
using testing::Each;
using Fault = hal::sim::Fault;

const std::string kChip = "part: LP5861, max_current_ma: 5";
/// The wire time of that chip's 36 PWM registers at 1 MHz.
constexpr Duration kWireTime = 344us;

std::string SourcePaced(int rate) {
  return test::OnI2c({kChip}, "pacing: source\nframe_rate: " + std::to_string(rate));
}

/// Runs frames until a source's frame, sent at `time`, is latched. Returns how long that took.
Duration SendAt(Rig& rig, TimePoint time, std::uint8_t grey) {
  rig.clock.timed_action = {time, [&] { rig.Send(grey); }};
  while (rig.Chip().levels[0] != grey * 257U) rig.Run();
  return rig.loop->ReadSnapshot().latched_at - time;
}

TEST(SourcePacing, ASendersFramesGoOutAtOnceAndTicksResumeWhenItStops) {
  Rig rig(SourcePaced(60));
  const TimePoint start = rig.Run(10).latched_at + 5ms;
  for (std::uint8_t frame = 1; frame <= 88; ++frame)
    EXPECT_EQ(SendAt(rig, start + frame * Duration(1s) / 44, frame), kWireTime);
  const std::uint64_t latched = rig.loop->ReadSnapshot().counts.latched;
  EXPECT_EQ(latched, 10 + 1 + 88);

  const TimePoint first = rig.Run().latched_at;
  EXPECT_LT(first, start + 2s + 80ms);
  const Snapshot& later = rig.Run(60);
  EXPECT_EQ(later.latched_at - first, 1s);
  EXPECT_EQ(later.counts.skipped + later.counts.late, 0);
}

TEST(SourcePacing, JitterAtTheFullRateDelaysNothing) {
  Rig rig(SourcePaced(100));
  const TimePoint start = rig.Run().latched_at;
  for (std::uint8_t frame = 1; frame <= 50; ++frame)
    EXPECT_EQ(SendAt(rig, start + frame * 10ms + (frame % 3) * 2ms, frame), kWireTime);
}

TEST(SourcePacing, ASenderAtTheFullRateThatWasLateIsNotHeldBackAfter) {
  for (const Duration late : {6ms, 9ms, 12ms, 15ms, 19ms}) {
    Rig rig(SourcePaced(100));
    const TimePoint start = rig.Run().latched_at;
    for (std::uint8_t frame = 1; frame <= 20; ++frame) {
      const Duration took = SendAt(rig, start + frame * 10ms + (frame == 5 ? late : 0ms), frame);
      if (frame >= 10) {
        EXPECT_EQ(took, kWireTime) << late.count();
      }
    }
  }
}

TEST(SourcePacing, ASlowSenderDoesNotSlowASceneThatMoves) {
  Rig rig(SourcePaced(120));
  const effects::Rect whole{0, 0, rig.config.canvas};
  rig.loop->SetScene(
      {{{whole, test::Builtin("plasma")}, {.rect = whole, .visual = nullptr, .opacity = 0.2}}});
  const TimePoint start = rig.Run().latched_at;
  for (int frame = 1; frame <= 18; ++frame) {
    rig.clock.timed_action = {start + frame * Duration(1s) / 18, [&] { rig.Send(1); }};
    while (rig.clock.timed_action.second) rig.Run();
  }
  EXPECT_THAT(rig.loop->ReadSnapshot().counts.latched,
              testing::AllOf(testing::Ge(100), testing::Le(123)));
}

TEST(SourcePacing, AFloodKeepsToTheRateAndMaintenanceStillRuns) {
  Rig rig(SourcePaced(50));
  const TimePoint start = rig.Run().latched_at;
  rig.Inject(0, {Fault::Kind::kBrownOut});
  std::uint8_t frames = 0;
  for (; rig.clock.Now() < start + 2s; rig.Run()) rig.Send(++frames);
  EXPECT_THAT(frames, testing::AllOf(testing::Ge(100), testing::Le(103)));
  EXPECT_EQ(rig.Health().recoveries, 1);
  EXPECT_THAT(rig.Chip().levels, Each(frames * 257));
}

TEST(SourcePacing, ACoveredSourceTriggersNoFrame) {
  Rig rig(SourcePaced(10));
  const auto low = rig.loop->sources().Open("low");
  const auto send_low = [&] {
    test::Publish(*low, rig.config.canvas, std::vector<std::uint8_t>(18), 1, rig.clock.Now() + 1h);
  };
  rig.Send(9);
  send_low();
  const TimePoint tick = rig.Run(2).latched_at;
  send_low();
  EXPECT_EQ(rig.Run().latched_at - tick, 100ms);
}

TEST(SourcePacing, TheFramePathDoesNotAllocate) {
  Rig rig(SourcePaced(60));
  for (std::uint8_t frame = 0; frame < 100; ++frame) {
    rig.Send(frame);
    const std::uint64_t before = test::Allocations();
    rig.Run(1 + frame % 3);
    ASSERT_EQ(test::Allocations(), before);
  }
}

class CountingVisual final : public effects::Visual {
 public:
  void Draw(effects::Canvas& canvas, effects::Moment /*moment*/) override {
    std::ranges::fill(canvas.pixels(), effects::Color::From8Bit(++draws, 0, 0));
  }
  [[nodiscard]] effects::Motion motion() const override { return effects::Motion::kOwnTime; }

  std::uint8_t draws = 0;
};

TEST(Redrawing, NothingIsDrawnUnlessSomethingMoves) {
  Rig rig(test::OnI2c({kChip}));
  const auto visual = std::make_shared<CountingVisual>();
  render::ActiveScene active{
      {{.rect = {0, 0, rig.config.canvas}, .visual = visual, .timeline = {.speed = 0}}}};
  for (int tick = 0; tick < 5; ++tick) {
    active.local_time.seconds = tick;
    rig.loop->SetScene(active);
    rig.Run(10);
  }
  EXPECT_EQ(visual->draws, 1);

  // The picture stays the same, but a recovery and a new brightness must still reach the chip.
  rig.Inject(0, {Fault::Kind::kBrownOut});
  rig.Run(60);
  EXPECT_EQ(rig.Chip().levels[0], 257);
  rig.loop->SetAdjustments({.brightness = 0});
  rig.Run();
  EXPECT_EQ(rig.Chip().levels[0], 0);

  active.scene[0].timeline.speed = 1;
  rig.loop->SetScene(active);
  rig.Run(10);
  EXPECT_EQ(visual->draws, 11);
  rig.Send(5);
  const std::uint64_t picture = rig.Run().picture_number;
  EXPECT_EQ(rig.Run(10).picture_number, picture);
}

TEST(Redrawing, EveryEffectMovesOnlyAsItDeclares) {
  for (const effects::Effect* effect : effects::AllEffects()) {
    const auto visual = test::Builtin(effect->name);
    const auto first = test::Render(*visual, {24, 17}, 1.3, 0);
    EXPECT_EQ(first == test::Render(*visual, {24, 17}, 1.3, 40'000),
              effect->motion != effects::Motion::kAlways)
        << effect->name;
    if (effect->motion != effects::Motion::kNone) continue;
    EXPECT_EQ(first, test::Render(*visual, {24, 17}, 7.7, 0)) << effect->name;
  }
}

std::string SeveralChips(std::size_t count, const std::string& keys = "") {
  std::vector<std::string> chips;
  chips.reserve(count);
  for (std::size_t i = 0; i < count; ++i)
    chips.push_back(fmt::format("{0}, address: {1}, layout: {{y: {1}}}", kChip, i));
  std::string yaml = test::OnI2c(chips);
  return yaml.insert(yaml.find("speed_hz"), keys);
}

TEST(Broadcast, AFrameThatAllChipsShareIsSentOnceIfThatIsAllowed) {
  for (const auto& [yaml, writes] :
       {std::pair(SeveralChips(4), 4), {SeveralChips(4, "broadcast: true, "), 1}}) {
    Rig rig(yaml);
    rig.Send(9);
    EXPECT_EQ(rig.Run().health.buses[0].write_time, writes * kWireTime) << yaml;
    for (const auto& chip : rig.board.Observe().chips) EXPECT_THAT(chip.levels, Each(9 * 257));
  }
}

TEST(Broadcast, AChipThatMissedABroadcastSoonGetsItsOwnFrame) {
  Rig rig(SeveralChips(2, "broadcast: true, "));
  rig.Send(9);
  rig.Run();
  rig.Inject(1, {Fault::Kind::kCorrupt, 0x200, 0});
  EXPECT_TRUE(rig.RunUntil(600ms, [](const Snapshot& snapshot) {
    return snapshot.health.buses[0].write_time == 2 * kWireTime;
  }));
  EXPECT_THAT(rig.Chip(1).levels, Each(9 * 257));
}

TEST(Broadcast, ChipsThatDifferOrAreInStandbyPreventABroadcast) {
  Rig rig(SeveralChips(4, "broadcast: true, "));
  std::vector<std::uint8_t> rgb(72, 9);
  rgb.back() = 1;
  rig.Send(rgb);
  rig.Run();
  EXPECT_EQ(rig.Chip(2).levels.back(), 9 * 257);
  EXPECT_EQ(rig.Chip(3).levels.back(), 257);
  rig.Send(9);
  rig.Run();
  EXPECT_THAT(rig.Chip(3).levels, Each(9 * 257));

  // The rig fails the test if a frame is written to a chip in standby.
  rig.Edit(1, [](config::ChipSettings& settings) { settings->standby = true; });
  rig.Run(10);
  rig.Send(7);
  rig.Run();
  EXPECT_THAT(rig.Chip(0).levels, Each(7 * 257));
}

}  // namespace
}  // namespace dotlight::frame
