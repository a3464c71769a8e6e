#include <gmock/gmock.h>

#include "base/text_file.h"
#include "config/animation.h"
#include "config/layout/calibration.h"
#include "config/summary.h"
#include "tests/support/rig.h"

namespace dotlight::config {
namespace {

using test::FormatProblems;
using test::MustLoad;
using test::OnI2c;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kLp5860 = "part: LP5860, max_current_ma: 10, ";
constexpr const char* kLp5810 = "part: LP5810A, max_current_ma: 10, ";
constexpr const char* kLp5813 = "part: LP5813A, max_current_ma: 10, ";

TEST(ChipConfig, VariantBIsRefusedBesideAnLp586xAndOnlyThere) {
  const std::string b = "name: badge, part: LP5812B, max_current_ma: 10, layout: {x: 6}";
  const std::string lp5860 = kLp5860 + std::string("name: panel");
  EXPECT_THAT(FormatProblems(LoadText(OnI2c({lp5860, b}))),
              HasSubstr("f:7:17: error: 'badge' (LP5812B) and 'panel' (LP5860) cannot share a bus: "
                        "variant B answers at 0x54 to 0x57, the LP586x's broadcast addresses"));
  EXPECT_FALSE(LoadText(OnI2c({b, lp5860})).config);
  EXPECT_TRUE(LoadText(OnI2c({b, kLp5810})).config);
  EXPECT_TRUE(
      LoadText(OnI2c({b}, "- {type: i2c, device: e, speed_hz: 1000000, chips: [{" + lp5860 + "}]}"))
          .config);
}

TEST(ChipConfig, NamesWhatIsWrongWithAChip) {
  for (const auto& [start, keys, cause] : std::vector<std::array<std::string, 3>>{
           {kLp5860, "tuning: {phase_shfit: true}", "did you mean 'phase_shift'?"},
           {kLp5860, "tuning: {pwm_frequency_khz: 12}", "expected one of: 125, 62.5"},
           {kLp5860, "tuning: {compensation_clocks: [1, 2]}", "takes one value or 3, not 2"},
           {kLp5860, "tuning: {scale: linear, scale: linear}", "is already set"},
           {kLp5860, "tuning: fast", "must be keys"},
           {kLp5860, "dots_off: [{line: 11}]", "from 0 to 10"},
           {kLp5860, "dots_off: [{}]", "needs 'line': or a 'sink'"},
           {kLp5860, "groups: [{dots: [{line: 0}]}, {dots: [{sink: 0}]}]", "one group only"},
           {kLp5860, "groups: [{}, {}, {}, {}]", "the limit is 3"},
           {kLp5860, "budget_ma: 0", "from 0.1"},
           {kLp5860, "leds: [A0]", "the LP5860 has no 'leds'"},
           {kLp5860, "on_exit: {pattern: blink}", "has no animation engine"},
           {kLp5860, "calibration: nowhere.csv", "nowhere.csv: cannot read the file"},
           {"part: LP5861, max_current_ma: 5, ", "tuning: {blanking_us: 1}", "has no tuning"},
           {"part: LP5810, ", "max_current_ma: 5", "needs its letter"},
           {"part: LP5810A, ", "max_current_ma: 52", "gives at most 51 mA"},
           {"part: LP5810A, ", "max_current_ma: [1, 2]", "3 (one per colour) or 4"},
           {"part: LP5814, ", "max_current_ma: 5", "are not supported"},
           {"part: LP5860, ", "max_current_ma: [20, 5, 5], layout: {order: rgbw}",
            "give one current"},
           {kLp5810, "address: 0", "the letter of its 'part' sets that"},
           {kLp5810, "drive: matrix", "the LP5810A does not scan"},
           {kLp5810, "lines: 2", "a direct drive has one line"},
           {kLp5810, "tuning: {boost_v: 4}", "the LP5810A has no tuning 'boost_v'"},
           {kLp5810, "brightness: 0.5", "a feature of the LP586x"},
           {kLp5810, "animation: {pattern: breath}", "did you mean 'breathe'?"},
           {kLp5810, "animation: {pattern: blink, color: reed}", "six hexadecimal digits"},
           {kLp5810, "animation: {pattern: blink, color: }", "a colour in quotes"},
           {kLp5810, "animation: {pattern: blink, period_ms: 50}",
            "50 ms is too short for 'blink'"},
           {kLp5810, "animation: {pattern: blink, pixels: [1]}", "there is no pixel 1"},
           {kLp5810, "animation: {}", "either a 'pattern' or 'keyframes'"},
           {kLp5810, "budget_ma: 20, on_exit: {pattern: blink}",
            "up to 30.0 mA, but the budget is 20"},
           {kLp5813, "tuning: {boost_v: 5.6}", "cannot be '5.6'"},
           {kLp5813, "layout: {order: rgbw}", "a pixel takes 4 LEDs, but a line has only 3"},
           {kLp5813, "scan_pins: [1, 1]", "OUT1 is listed twice"},
           {kLp5813, "scan_pins: [1], lines: 1", "with 'scan_pins' has no 'lines'"},
           {kLp5813, "lines: 1, leds: [A0, A1, B0]", "does not reach B0"},
           {kLp5813, "drive: mixed", "needs 'leds'"},
           {kLp5813, "drive: mixed, direct_pins: [0, 1, 2, 3]", "needs 'scan_pins'"},
           {kLp5813, "drive: mixed, direct_pins: [0], scan_pins: [0]", "OUT0 is listed twice"},
       }) {
    const LoadResult loaded = LoadText(OnI2c({start + keys}));
    EXPECT_FALSE(loaded.config) << keys;
    EXPECT_THAT(FormatProblems(loaded), HasSubstr(cause));
  }
  EXPECT_THAT(FormatProblems(LoadText(test::OneChip(kLp5810))), HasSubstr("has only I2C"));
  EXPECT_THAT(FormatProblems(LoadText(OnI2c({kLp5810, kLp5813}))),
              HasSubstr("variant A on 'd' is already used"));
  EXPECT_THAT(FormatProblems(LoadText(OnI2c({kLp5810 + std::string("on_exit: {pattern: blink}")},
                                            "power: {budget_ma: 29}"))),
              HasSubstr("but the budget is 29 mA"));
  EXPECT_THAT(FormatProblems(LoadText(test::OneChip(kLp5860, "color: {white_balance: [1, 1]}"))),
              HasSubstr("takes three values"));
}

TEST(ChipConfig, EverySettingReachesTheChip) {
  test::Rig rig(
      OnI2c({"part: LP5862, max_current_ma: 10, depth: 8, brightness: 0.8, dots_off: [{line: 1, "
             "sink: 1}], "
             "groups: [{brightness: 0.4, dots: [{sink: 0}]}, {brightness: 0, dots: [{line: 0, "
             "sink: 2}]}], "
             "tuning: {phase_shift: on, blanking_us: 0.50, down_deghost: Off, compensation_clocks: "
             "[1, 2, 3]}"}));
  rig.Send(250);
  rig.Run();
  hal::sim::ChipReport chip = rig.Chip();
  EXPECT_THAT(std::span(chip.levels).first(3), ElementsAre(80, 200, 0));
  EXPECT_THAT(std::span(chip.levels).subspan(18, 3), ElementsAre(80, 0, 200));
  EXPECT_THAT(chip.tuning["phase_shift"], ElementsAre("true"));
  EXPECT_THAT(chip.tuning["blanking_us"], ElementsAre("0.5"));
  EXPECT_THAT(chip.tuning["down_deghost"], ElementsAre("off"));
  EXPECT_THAT(chip.tuning["compensation_clocks"], ElementsAre("1", "2", "3"));
}

TEST(ChipConfig, EveryPatternKeepsItsOwnPeriodExactly) {
  for (const auto& [pattern, period] : std::vector<std::pair<std::string, int>>{{"blink", 1080},
                                                                                {"breathe", 4280},
                                                                                {"flash", 1610},
                                                                                {"heartbeat", 1260},
                                                                                {"rainbow", 7500},
                                                                                {"steady", 1070}}) {
    Config config = MustLoad(OnI2c({kLp5810}));
    Chip& chip = config.buses[0].chips[0];
    Animation animation;
    animation.pattern = pattern;
    EXPECT_EQ(Animate(animation, chip, config.color, chip.settings).keyframes.back().count(),
              period)
        << pattern;
  }
}

TEST(ChipConfig, TheSummaryGivesTheMostThatTheLedsCanDraw) {
  const std::string text = Summarize(
      MustLoad(OnI2c({kLp5860 + std::string("budget_ma: 100"),
                      kLp5810 + std::string("animation: {pattern: blink, color: '010000'}")},
                     "power: {budget_ma: 120}")));
  EXPECT_THAT(text, HasSubstr("peak 10.00 / 10.00 / 10.00 mA, all lit 180.0 mA, held to 100 mA\n"));
  EXPECT_THAT(text, HasSubstr("All LEDs lit: 130 mA, held to 120 mA\n"));
}

/// Applies a calibration table, and returns the currents of the first three dots of line 1.
std::vector<int> Calibrated(const std::string& bytes) {
  ChipSettings settings = MustLoad(OnI2c({kLp5860})).chips()[0]->settings;
  Calibrate(NormalizeText(bytes), *settings);
  return {settings->dots[18].current, settings->dots[19].current, settings->dots[20].current};
}

TEST(Calibration, ReadsTheSameHoweverItWasSaved) {
  for (const char* csv : {
           "line,sink,percent\n1,0,80\n1,2,50.2\n",
           "\xEF\xBB\xBFsep=;\r\nMy panel;;\r\n\r\nSink; Percent ;Line;note\r\n0;80 %;1;a, "
           "b\r\n;;;\r\n2;50,2;1\r\n",
           "# version: 1,,\n\"line\",\"sink\",\"percent\"\n\"1\",\"0\",\"80%\",\n1.0,02,\"50,2\"",
           "line\tsink\tpercent\n# measured\n1\t0\t8e1\n1\t2\t50.2\n",
       }) {
    EXPECT_THAT(Calibrated(csv), ElementsAre(204, 255, 128)) << csv;
  }
}

TEST(Calibration, NamesTheLineAndTheCause) {
  const std::string header = "line,sink,percent\n";
  for (const auto& [csv, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "needs a header with each of the columns line, sink, percent once"},
           {"1,0,80", "needs a header"},
           {header, "lists no dot"},
           {"# version: 2\n" + header, "of version '2'"},
           {header + "11,0,80",
            "on line 2, 'line' must be a whole number from 0 to 10, but is '11'"},
           {header + "#REF!,0,80", "but is '#REF!'"},
           {header + "1,0.5,80", "'sink' must be a whole number"},
           {header + "1,0,101", "from 0 to 100, but is '101'"},
           {header + "1,0,", "but is ''"},
           {header + "1,0", "only 2 of the header's 3 cells"},
           {header + "1,0,80,5", "line 2 has 4 cells, but the header has 3"},
           {header + "1,0,80\n\n1,0,70", "line 4 is about the same dot as line 2"},
           {header + "1,0,0.8", "look like fractions"},
       }) {
    const auto read = [&text = csv] { Calibrated(text); };
    EXPECT_THAT(read, testing::ThrowsMessage<std::invalid_argument>(HasSubstr(cause)));
  }
}

TEST(Calibration, IsLookedForBesideTheConfiguration) {
  const LoadResult loaded = LoadFile(DOTLIGHT_SOURCE_DIR "/config/examples/tuned.yaml");
  EXPECT_EQ(loaded.config.value_or(Config()).chips().at(0)->settings->dots[1].current, 235);  // 92%
}

}  // namespace
}  // namespace dotlight::config
