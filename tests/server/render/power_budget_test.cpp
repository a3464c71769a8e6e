#include <fmt/core.h>

#include "tests/support/rig.h"

namespace dotlight::render {
namespace {

using namespace std::chrono_literals;
using test::OnI2c;
using test::Rig;
using testing::Each;
using Kind = hal::sim::Fault::Kind;

constexpr const char* kSixLines = "part: LP5866, max_current_ma: 10";

// Equation 4 of the LP5866T datasheet: 108 dots, each at a sixth of 10 mA.
TEST(Power, TheEstimateFollowsTheDatasheetsFormula) {
  Rig rig(OnI2c({kSixLines, "part: LP5812A, max_current_ma: 20"}));
  rig.Send(255);
  EXPECT_NEAR(rig.Run().power[0].drawn, 180, 1e-6);
  EXPECT_NEAR(rig.Run().power[1].drawn, 12 * 20 / 4.0, 1e-6);
  rig.Send(51, 0, 0);
  EXPECT_NEAR(rig.Run().power[0].drawn, 12, 1e-6);
  EXPECT_NEAR(rig.Milliamps(), 12 + 4, 1e-6);
}

TEST(Power, AFrameOverTheBudgetIsScaledDownWithItsHue) {
  Rig rig(OnI2c({kSixLines}, "power: {budget_ma: 36}"));
  rig.Send(200, 100, 6);  // 72 mA
  const ChipPower power = rig.Run().power[0];
  EXPECT_NEAR(power.wanted, 72, 1e-3);
  EXPECT_NEAR(power.drawn, 36, 0.01);
  const auto levels = rig.Chip().levels;
  EXPECT_NEAR(levels[0], 100 * 257, 1);
  EXPECT_NEAR(levels[1], 50 * 257, 1);
  EXPECT_NEAR(levels[2], 3 * 257, 1);

  rig.Send(100, 50, 2);
  rig.Run();
  EXPECT_EQ(rig.Chip().levels[0], 100 * 257);
}

TEST(Power, AChipsOwnBudgetDimsItAlone) {
  Rig rig(OnI2c({kSixLines, std::string(kSixLines) + ", address: 1, budget_ma: 90"}));
  rig.Send(255);
  rig.Run();
  EXPECT_THAT(rig.Chip(0).levels, Each(65'535));
  EXPECT_THAT(rig.Chip(1).levels, Each(32'767));
}

TEST(Power, HoldsAtEveryMomentWhileTheChipsOwnBrightnessChanges) {
  Rig rig(OnI2c({kSixLines}, "power: {budget_ma: 50}"));
  rig.Send(255);
  rig.clock.on_sleep = [&] { EXPECT_LE(rig.Milliamps(), 50); };
  for (const int brightness : {80, 255, 100}) {
    rig.Edit(0, [&](config::ChipSettings& settings) {
      settings.lp586x()->brightness = static_cast<std::uint8_t>(brightness);
    });
    rig.Run(3);
    EXPECT_NEAR(rig.Milliamps(), 50, 0.1);
  }
}

TEST(Power, AnAnimationAndALostChipKeepTheirShare) {
  Rig rig(OnI2c({kSixLines, std::string(kSixLines) + ", address: 1",
                 "part: LP5810A, max_current_ma: 10, animation: {pattern: blink}"},
                "power: {budget_ma: 130}"));
  rig.Send(255);
  rig.Run();
  EXPECT_NEAR(rig.Chip(0).current_ma, 50, 0.01);
  rig.Inject(1, {Kind::kUnplug});
  EXPECT_EQ(rig.Run(60).health.chips[1].state, hal::ChipState::kOffline);
  EXPECT_NEAR(rig.Chip(0).current_ma, 50, 0.01);
}

TEST(Power, ALostChipCountsAtTheBrightestFrameThatItMayShow) {
  Rig rig(test::OneChip(kSixLines, "      - {device: d, part: LP5866, max_current_ma: 10}"));
  rig.Send(255);
  rig.Run(60);
  rig.Inject(0, {Kind::kUnplug});
  rig.Send(0);
  EXPECT_NEAR(rig.Run(60).power[0].reserved, 180, 1e-6);
  rig.Edit(0, [](config::ChipSettings& settings) { settings->standby = true; });
  EXPECT_EQ(rig.Run(3).power[0].reserved, 0);
}

TEST(Power, AChipThatWakesDoesNotFlashItsOldFrame) {
  Rig rig(OnI2c({kSixLines}));
  rig.Send(255);
  rig.Run();
  rig.Edit(0, [](config::ChipSettings& settings) { settings->standby = true; });
  rig.Run(3);
  rig.Send(0);
  rig.clock.on_sleep = [&] { EXPECT_EQ(rig.Milliamps(), 0); };
  rig.Edit(0, [](config::ChipSettings& settings) { settings->standby = false; });
  EXPECT_EQ(rig.Run(3).health.chips[0].state, hal::ChipState::kRunning);
}

}  // namespace
}  // namespace dotlight::render
