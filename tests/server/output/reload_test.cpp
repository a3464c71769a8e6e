#include "tests/support/rig.h"

namespace dotlight::output {
namespace {

using test::OnI2c;
using test::Rig;
using testing::Each;

const std::string kFirst = "name: a, part: LP5862, address: 0, max_current_ma: 10";
const std::string kSecond = "name: b, part: LP5862, address: 1, max_current_ma: 10, layout: {x: 6}";
const std::string kLp581xChip = "name: c, part: LP5810A, max_current_ma: 10, layout: {x: 12}";
const std::string kCanvas = "canvas: {width: 20, height: 2}\nenable: {chip: g, line: 2}\n";

hal::sim::ChipReport ChipNamed(const Rig& rig, const std::string& name) {
  const auto chips = rig.board.Observe().chips;
  return *std::ranges::find(chips, name, &hal::sim::ChipReport::name);
}

TEST(Reload, ChipsWithTheSameSettingsNeverChangeTheirLevels) {
  Rig rig(OnI2c({kFirst, kSecond, kLp581xChip}, kCanvas));
  rig.Send(200);
  rig.Run(2);
  const auto lp581x_levels = ChipNamed(rig, "c").levels;
  ASSERT_EQ(lp581x_levels[0], 200);
  int checks = 0;
  rig.clock.on_sleep = [&] {
    ++checks;
    EXPECT_THAT(ChipNamed(rig, "a").levels, Each(200 * 257));
    EXPECT_EQ(ChipNamed(rig, "c").levels, lp581x_levels);
  };
  const std::string brighter = "name: b, part: LP5862, address: 1, max_current_ma: 20";
  const std::string added = "name: d, part: LP5861, address: 3, max_current_ma: 5";
  for (const std::string& yaml : {
           OnI2c({kFirst, kSecond, kLp581xChip}, kCanvas + "frame_rate: 30\npacing: source"),
           OnI2c({kLp581xChip, kSecond, kFirst}, kCanvas + "fades: {live_s: 5}"),
           OnI2c({kFirst, brighter + ", layout: {x: 6}", kLp581xChip}, kCanvas),
           OnI2c({added + ", layout: {x: 14}", kFirst, kLp581xChip}, kCanvas),
       }) {
    rig.Reload(yaml);
    rig.Run(30);
  }
  EXPECT_GT(checks, 120);
  EXPECT_THAT(ChipNamed(rig, "d").levels, Each(200 * 257));
}

TEST(Reload, AChipTakesItsNewCurrentAndItsNewPart) {
  Rig rig(OnI2c({kFirst}, kCanvas));
  rig.Send(255);
  rig.Run();
  rig.Reload(OnI2c({"part: LP5862, max_current_ma: 5"}, kCanvas));
  rig.Run();
  EXPECT_THAT(rig.Chip().peak_ma, Each(5));
  rig.Reload(OnI2c({"part: LP5861T, max_current_ma: 25, depth: 8"}, kCanvas));
  rig.Run();
  EXPECT_THAT(rig.Chip().levels, testing::AllOf(testing::SizeIs(18), Each(255)));
}

TEST(Reload, AChipThatIsLeftOutGoesDark) {
  Rig rig(OnI2c({kFirst, kSecond}, kCanvas));
  rig.Send(255);
  rig.Run();
  ASSERT_THAT(rig.Chip(1).levels, Each(65'535));
  rig.Reload(OnI2c({kFirst}, kCanvas), /*rewire=*/false);
  EXPECT_THAT(rig.Chip(0).levels, Each(65'535));
  EXPECT_THAT(rig.Chip(1).levels, Each(0));
  EXPECT_FALSE(rig.Chip(1).enabled);
  simulation::BuildBoard(rig.config, rig.board);
}

TEST(Reload, OtherLinesStartEveryChipOver) {
  Rig rig(OnI2c({kFirst}, "enable: {chip: g, line: 2}"));
  rig.Send(255);
  rig.Run();
  for (const char* lines : {"enable: {chip: g, line: 3}", "", "enable: {chip: g, line: 2}"}) {
    rig.Reload(OnI2c({kFirst}, lines));
    rig.Run();
    EXPECT_THAT(rig.Chip().levels, Each(65'535)) << lines;
  }
}

TEST(Reload, AFrameThatNoLongerFitsTheCanvasIsNotShown) {
  Rig rig(OnI2c({kFirst}, kCanvas));
  rig.Send(255);
  rig.Run();
  rig.Reload(OnI2c({kFirst}));
  EXPECT_EQ(rig.Run().canvas.size(), (effects::Size{6, 2}));
  EXPECT_THAT(rig.Chip().levels, Each(0));
  rig.Send(1);
  EXPECT_EQ(rig.Run().counts.latched, 3);
  EXPECT_THAT(rig.Chip().levels, Each(257));
}

TEST(Reload, ANewAnimationWaitsForAFrameThatHasRoomForIt) {
  const std::string budget = kCanvas + "power: {budget_ma: 40}";
  Rig rig(OnI2c({kFirst}, budget));
  rig.Send(255);
  rig.Run();
  rig.clock.on_sleep = [&] {
    EXPECT_TRUE(!rig.board.Observe().chips.back().animating || rig.Milliamps() <= 40);
  };
  rig.Reload(
      OnI2c({kFirst, kLp581xChip + ", animation: {pattern: steady, color: '#ffffff'}"}, budget));
  rig.Run(10);
  EXPECT_GT(rig.Chip(1).current_ma, 25);
}

TEST(Reload, AChipThatIsLostStaysInTheBudget) {
  Rig rig(OnI2c({kFirst, kSecond}, kCanvas));
  rig.Send(255);
  rig.Run(2);
  rig.Inject(1, {Rig::Fault::Kind::kUnplug});
  const double reserved = rig.Run(60).power[1].reserved;
  ASSERT_GT(reserved, 0);
  rig.Reload(OnI2c({kSecond, kFirst}, kCanvas));
  EXPECT_EQ(rig.Run().power[0].reserved, reserved);
}

}  // namespace
}  // namespace dotlight::output
