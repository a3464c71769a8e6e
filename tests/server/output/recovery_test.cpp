#include <fmt/core.h>

#include "tests/support/allocations.h"
#include "tests/support/rig.h"

namespace dotlight::output {
namespace {

using namespace std::chrono_literals;
using hal::ChipState;
using test::Rig;
using testing::Each;
using Kind = hal::sim::Fault::Kind;

/// Faults are injected into the first chip. The second chip must not be affected by them.
class ChipRecovery : public testing::TestWithParam<std::string> {
 protected:
  /// Runs a frame that changes every dot, so that it takes the full wire time.
  const frame::Snapshot& Run() {
    rig_.Send(static_cast<std::uint8_t>(100 + ++frames_ % 100));
    return rig_.Run();
  }

  bool Within(Duration limit, const std::function<bool()>& done) {
    const TimePoint deadline = rig_.clock.Now() + limit;
    while (!done() && rig_.clock.Now() <= deadline) Run();
    return rig_.clock.Now() <= deadline;
  }

  [[nodiscard]] bool ShowsTheFrame(std::size_t chip) const {
    const unsigned scale = rig_.config.chips()[chip]->settings->depth == 16 ? 257 : 1;
    return rig_.Chip(chip).levels.back() == scale * (100 + frames_ % 100);
  }

  void SetUp() override { Run(); }

  void TearDown() override {
    EXPECT_TRUE(ShowsTheFrame(1));
    EXPECT_EQ(rig_.Health(1).failures, 0);
    const frame::FrameCounts& counts = rig_.loop->ReadSnapshot().counts;
    EXPECT_EQ(counts.late + counts.skipped, 0);
  }

  Rig rig_{GetParam()};
  unsigned frames_ = 0;
};

std::string OnSpi() {
  return test::OneChip("part: LP5860, max_current_ma: 10",
                       "      - {device: d, part: LP5866, max_current_ma: 10}\ncolor: {gamma: 1}");
}

/// Returns a configuration with four LP5860 chips, whose wire time is 89% of each frame period.
std::string OnFullI2c() {
  std::vector<std::string> chips(4);
  for (std::size_t i = 0; i < chips.size(); ++i) {
    chips[i] = fmt::format("part: LP5860, depth: 8, max_current_ma: 10, address: {}", i);
  }
  return test::OnI2c(chips, "frame_rate: 120");
}

std::string Lp581x(const std::string& part) {
  return test::OnI2c({"max_current_ma: 10, layout: {order: mono}, part: " + part,
                      "part: LP5864, max_current_ma: 10"});
}

INSTANTIATE_TEST_SUITE_P(Boards, ChipRecovery,
                         testing::Values(OnSpi(), OnFullI2c(), Lp581x("LP5810A"),
                                         Lp581x("LP5813C")));

TEST_P(ChipRecovery, AnUnpluggedChipIsNoticedAndRestoredWithinASecondEach) {
  const auto peaks = rig_.Chip().peak_ma;
  rig_.Inject(0, {Kind::kUnplug});
  EXPECT_TRUE(Within(1s, [&] { return rig_.Health().state == ChipState::kOffline; }));
  EXPECT_FALSE(Within(3s, [&] { return rig_.Health().state != ChipState::kOffline; }));
  EXPECT_EQ(rig_.Health().error, hal::MakeError(hal::ChipError::kNoAnswer));

  rig_.Inject(0, {Kind::kPlugIn});
  EXPECT_TRUE(Within(1s, [&] { return ShowsTheFrame(0); }));
  EXPECT_EQ(rig_.Chip().peak_ma, peaks);
  EXPECT_EQ(rig_.Health().recoveries, 1);
}

TEST_P(ChipRecovery, ABrownOutIsNoticedByReadBackUnderAStillFrame) {
  const auto levels = rig_.Chip().levels;
  rig_.Inject(0, {Kind::kBrownOut});
  EXPECT_THAT(rig_.Chip().levels, Each(0));
  EXPECT_TRUE(
      rig_.RunUntil(1s, [&](const frame::Snapshot&) { return rig_.Chip().levels == levels; }));
  EXPECT_EQ(rig_.Health().recoveries, 1);
}

TEST_P(ChipRecovery, AnyCorruptedRegisterIsRestored) {
  const bool is_lp581x = rig_.config.chips()[0]->settings.lp581x() != nullptr;
  const std::size_t led = rig_.Chip().levels.size() - 1;
  const std::vector<std::size_t> addresses =
      is_lp581x ? std::vector<std::size_t>{0x000, 0x020 + led / 8, 0x030 + led, 0x040 + led}
                : std::vector<std::size_t>{0x000, 0x001, 0x005, 0x009, 0x061, 0x1C5, 0x2C5};
  const hal::sim::ChipReport good = rig_.Chip();
  const auto restored = [&](const frame::Snapshot&) {
    const hal::sim::ChipReport chip = rig_.Chip();
    return chip.levels == good.levels && chip.peak_ma == good.peak_ma;
  };
  for (const std::size_t address : addresses) {
    rig_.Inject(0, {Kind::kCorrupt, address, 0x12});
    EXPECT_TRUE(rig_.RunUntil(4s, restored)) << address;
  }
}

TEST_P(ChipRecovery, FaultsAreLocatedAndClearedWithinTwoSeconds) {
  const std::size_t last = rig_.config.chips()[0]->settings->dot_count() - 1;
  const std::size_t last_led = rig_.Chip().levels.size() - 1;
  const hal::DotResults* found = nullptr;
  const auto only = [&](const hal::DotSet& open, const hal::DotSet& shorted) {
    found = &rig_.Health().dots;
    return found->open == open && found->shorted == shorted &&
           found->healthy == (~hal::DotSet() >> (hal::kMaxDots - last - 1) ^ (open | shorted));
  };
  EXPECT_TRUE(Within(2s, [&] { return only({}, {}); }));

  rig_.Inject(0, {Kind::kOpenLed, last_led});
  rig_.Inject(0, {Kind::kShortLed, last_led - 2});
  const auto both = [&] { return only(hal::DotSet().set(last), hal::DotSet().set(last - 2)); };
  EXPECT_TRUE(Within(2s, both));
  EXPECT_FALSE(Within(3s, [&] { return !both(); }));

  rig_.Inject(0, {Kind::kRepairLed, last_led});
  EXPECT_TRUE(Within(2s, [&] { return only({}, hal::DotSet().set(last - 2)); }));
}

TEST_P(ChipRecovery, RecoveryDoesNotAllocate) {
  rig_.Inject(0, {Kind::kOpenLed, rig_.Chip().levels.size() - 1});
  rig_.Inject(0, {Kind::kBrownOut});
  rig_.Edit(0, [](config::ChipSettings& settings) { settings->dots[0].current = 9; });
  const std::uint64_t before = test::Allocations();
  rig_.Run(240);
  EXPECT_EQ(test::Allocations(), before);
  EXPECT_EQ(rig_.Health().dots.open.count(), 1);
}

TEST(Diagnostics, ADimDotIsUnknownAndKeepsItsFault) {
  for (const char* chip : {"part: LP5861, depth: 8", "part: LP5861", "part: LP5810A"}) {
    SCOPED_TRACE(chip);
    Rig rig(test::OnI2c({std::string(chip) + ", max_current_ma: 10"}));
    rig.Inject(0, {Kind::kOpenLed, 1});
    rig.Send(24);
    EXPECT_TRUE((rig.Run(120).health.chips[0].dots.healthy | rig.Health().dots.open).none());

    rig.Send(26);
    EXPECT_TRUE(rig.Run(120).health.chips[0].dots.open[1]);
    EXPECT_TRUE(rig.Health().dots.healthy[0]);

    rig.Send(0);
    rig.Run(60);
    rig.Inject(0, {Kind::kRepairLed, 1});
    EXPECT_TRUE(rig.Run(120).health.chips[0].dots.open[1]);
    EXPECT_TRUE(rig.Health().dots.healthy.none());
  }
}

TEST(Diagnostics, TheChipsOwnDimmingAndALowCurrentMakeDotsUnknown) {
  for (const char* keys : {"max_current_ma: 10, brightness: 0.09", "max_current_ma: 0.4"}) {
    Rig rig(test::OnI2c({std::string("part: LP5861, ") + keys}));
    rig.Inject(0, {Kind::kShortLed, 0});
    rig.Send(255);
    EXPECT_TRUE(rig.Run(120).health.chips[0].dots.healthy.none()) << keys;
  }
}

TEST(Diagnostics, TheLp5867sFlagsAreInItsSparseColumns) {
  Rig rig(test::OnI2c({"part: LP5867, max_current_ma: 10"}));
  rig.Send(255);
  for (std::size_t dot = 36; dot < 42; ++dot) rig.Inject(0, {Kind::kShortLed, dot});
  EXPECT_EQ(rig.Run(120).health.chips[0].dots.shorted, hal::DotSet(0b111111) << 36);
}

TEST(Diagnostics, UnusedDotsAreOffAndNeverFaulty) {
  Rig rig(test::OnI2c(
      {"part: LP5861, max_current_ma: 10, dots_off: [{sink: 2}], layout: {order: rgbw}"}));
  rig.Send(200, 200, 255);
  rig.Run();
  for (const std::size_t dot : {2U, 17U}) {
    rig.Inject(0, {Kind::kOpenLed, dot});
    rig.Inject(0, {Kind::kCorrupt, 0x201 + 2 * dot, 0xFF});
  }
  rig.Run();
  EXPECT_EQ(rig.Chip().levels[2] + rig.Chip().levels[17], 0);
  EXPECT_EQ(rig.Chip().levels[6], 55 * 257);
  EXPECT_TRUE(rig.Run(120).health.chips[0].dots.open.none());
}

TEST(Diagnostics, AnLp581xReportsOverheatingUntilItCools) {
  Rig rig(test::OnI2c({"part: LP5811A, max_current_ma: 10"}));
  rig.Send(255);
  rig.Inject(0, {Kind::kOverheat});
  EXPECT_TRUE(rig.Run(60).health.chips[0].overheated);
  EXPECT_TRUE(rig.Health().dots.healthy.none());
  rig.Inject(0, {Kind::kCool});
  EXPECT_FALSE(rig.Run(60).health.chips[0].overheated);
  EXPECT_EQ(rig.Chip().levels[0], 255);
}

TEST(Diagnostics, AnLp581xThatAShortShutDownRestartsAfterTheRepair) {
  Rig rig(test::OnI2c({"part: LP5810A, max_current_ma: 10, tuning: {short_shutdown: true}"}));
  rig.Send(255);
  rig.Inject(0, {Kind::kShortLed, 1});
  EXPECT_EQ(rig.Run(60).health.chips[0].dots.shorted, hal::DotSet(0b10));
  EXPECT_THAT(rig.Chip().levels, Each(0));
  rig.Inject(0, {Kind::kRepairLed, 1});
  EXPECT_EQ(rig.Run(60).health.chips[0].dots.healthy, hal::DotSet(0b111));
  EXPECT_THAT(rig.Chip().levels, testing::ElementsAre(255, 255, 255, 0));
}

TEST(Start, AnAbsentChipStopsNothingAndLightsWhenItComes) {
  for (const std::string& yaml : {OnSpi(), Lp581x("LP5812D")}) {
    Rig rig(yaml, "chip1");
    EXPECT_EQ(rig.Health().state, ChipState::kOffline);
    rig.Send(255);
    rig.Run();
    EXPECT_THAT(rig.Chip(1).levels, Each(65'535));
    rig.Inject(0, {Kind::kPlugIn});
    EXPECT_TRUE(
        rig.RunUntil(1s, [&](const frame::Snapshot&) { return rig.Chip().levels.back() > 0; }));
  }
}

TEST(Start, AnAnimationIsRestoredWithItsChip) {
  Rig rig(test::OnI2c({"part: LP5810A, max_current_ma: 10, animation: {pattern: steady}"}));
  rig.Inject(0, {Kind::kBrownOut});
  EXPECT_TRUE(
      rig.RunUntil(1s, [&](const frame::Snapshot&) { return rig.Chip().levels[0] == 255; }));
}

}  // namespace
}  // namespace dotlight::output
