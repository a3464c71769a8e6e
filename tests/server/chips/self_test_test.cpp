#include "server/chips/self_test.h"

#include <fmt/core.h>

#include <set>

#include "tests/support/rig.h"

namespace dotlight::chips {
namespace {

using namespace std::chrono_literals;
using test::OnI2c;
using test::Rig;
using testing::Each;
using Kind = hal::sim::Fault::Kind;

constexpr const char* kSixLines = "part: LP5866, max_current_ma: 10";

/// Runs a self-test to its end. Returns the most lines that were lit at once on the first chip.
std::size_t RunToEnd(Rig& rig, SelfTest& test, double budget_ma) {
  std::size_t most_lines = 0;
  EXPECT_TRUE(rig.RunUntil(60s, [&](const frame::Snapshot& snapshot) {
    if (const auto frame = test.Advance(snapshot)) rig.loop->SetTestFrame(*frame);
    if (snapshot.test_number == 0) return test.finished();
    EXPECT_LE(rig.Milliamps(), budget_ma);
    const hal::sim::ChipReport chip = rig.Chip();
    std::set<std::size_t> lines;
    for (std::size_t dot = 0; dot < chip.levels.size(); ++dot) {
      if (chip.levels[dot] > 0) lines.insert(dot / chip.sinks);
    }
    most_lines = std::max(most_lines, lines.size());
    return false;
  }));
  return most_lines;
}

TEST(SelfTest, ReportsOnEveryDotLineByLineWithinAnyBudget) {
  for (const double budget_ma : {1000.0, 1.0}) {
    Rig rig(OnI2c({kSixLines, "part: LP5812A, max_current_ma: 10"},
                  fmt::format("power: {{budget_ma: {}}}", budget_ma)));
    rig.Inject(0, {Kind::kOpenLed, 0});
    rig.Inject(0, {Kind::kShortLed, 107});
    rig.Inject(1, {Kind::kOpenLed, 15});
    rig.Send(1);
    SelfTest test({{0, rig.target(0)}, {1, rig.target(1)}}, budget_ma);
    EXPECT_EQ(RunToEnd(rig, test, budget_ma), 1);

    const hal::DotResults& lp586x = test.subjects()[0].results;
    EXPECT_EQ(lp586x.open, hal::DotSet().set(0));
    EXPECT_EQ(lp586x.shorted, hal::DotSet().set(107));
    EXPECT_EQ(lp586x.healthy.count(), 106);
    EXPECT_EQ(test.subjects()[1].results.open, hal::DotSet().set(11));
    EXPECT_EQ(test.subjects()[1].results.healthy.count(), 11);
    EXPECT_EQ(test.progress(), 1);
    rig.Run();
    EXPECT_THAT(rig.Chip().levels, Each(257));
  }
}

// The daemon looks five times a second. On a busy host, the check that it then sees may have had no
// frame to go by.
TEST(SelfTest, LooksAgainIfACheckHasProvedNothing) {
  Rig rig(OnI2c({kSixLines}));
  SelfTest test({{0, rig.target(0)}}, config::kNoBudget);
  for (int look = 0; look < 100 && !test.finished(); ++look) {
    frame::Snapshot snapshot = rig.Run(12);
    if (look % 3 != 0) snapshot.health.chips[0].dots.healthy.reset();
    if (const auto frame = test.Advance(snapshot)) rig.loop->SetTestFrame(*frame);
  }
  EXPECT_EQ(test.subjects()[0].results.healthy.count(), 108);
}

TEST(SelfTest, LeavesUnknownWhatItCannotLightOrReach) {
  Rig rig(
      OnI2c({"part: LP5861, max_current_ma: 50, budget_ma: 4", "part: LP5810A, max_current_ma: 9"}),
      "chip2");
  SelfTest test({{0, rig.target(0)}, {1, rig.target(1)}}, config::kNoBudget);
  EXPECT_EQ(RunToEnd(rig, test, 4), 0);
  for (const SelfTest::Subject& subject : test.subjects()) {
    EXPECT_TRUE((subject.results.healthy | subject.results.open | subject.results.shorted).none());
  }
}

}  // namespace
}  // namespace dotlight::chips
