#include "server/check/hardware_check.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/rig.h"

namespace dotlight::check {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;
using Names = std::vector<std::string>;

/// Looks at the simulated LEDs as a person would. It knows nothing about the experiments.
class SimulatedEyes final : public hal::sim::ManualClock, public Observer {
 public:
  void SleepUntil(TimePoint deadline) override {
    while (board != nullptr && Now() + 5ms < deadline) {
      ManualClock::SleepUntil(Now() + 5ms);
      Look();
    }
    ManualClock::SleepUntil(deadline);
  }

  std::optional<unsigned> CountFlashes(const std::string& /*chip*/, bool /*faint*/,
                                       const std::function<void()>& show) override {
    flashes_ = 0;
    lit_at_ = {};
    show();
    return flashes_;
  }

  const hal::sim::Board* board = nullptr;
  double highest_ma = 0;

 private:
  void Look() {
    for (const hal::sim::ChipReport& chip : board->Observe().chips) {
      if (chip.current_ma == 0) continue;
      for (std::size_t dot = 0; dot < chip.levels.size(); ++dot)
        highest_ma = std::max(highest_ma, chip.levels[dot] > 0 ? chip.peak_ma[dot] : 0);
      // A person does not notice a light or a pause that is very short.
      if (Now() - std::exchange(lit_at_, Now()) > 60ms) looks_ = 0;
      if (++looks_ == 15) ++flashes_;
    }
  }

  unsigned flashes_ = 0;
  unsigned looks_ = 0;
  TimePoint lit_at_;
};

std::string OnSpi(const std::string& chip, const std::string& bus = "speed_hz: 12000000",
                  const std::string& top = "") {
  return fmt::format(
      "version: 1\nvsync: {{chip: g, line: 1}}\ncolor: {{gamma: 1, dither: false}}\n{}\n"
      "buses: [{{type: spi, {}, chips: [{{name: a, device: d, max_current_ma: 20, {}}}]}}]",
      top, bus, chip);
}

std::string Lp581x(const std::string& more = "") {
  return test::OnI2c({"name: a, part: LP5812A, max_current_ma: 20, " + more});
}

struct Checked {
  std::string report;
  std::string setting;
};

/// Checks a board whose first dot has no LED. It must end dark, and never get more than 2 mA.
Checked Check(const std::string& yaml, const Names& quirks) {
  const config::Config config = test::MustLoad(yaml);
  SimulatedEyes eyes;
  hal::sim::Board board(eyes, hal::sim::Quirks(quirks));
  simulation::BuildBoard(config, board);
  board.Inject("a", {hal::sim::Fault::Kind::kOpenLed, 0});
  eyes.board = &board;
  const TimePoint start = eyes.Now();
  const std::vector<Finding> findings = CheckHardware(config, board, eyes, eyes);
  EXPECT_LT(eyes.Now() - start, 1min);
  EXPECT_GT(eyes.highest_ma, 1);
  EXPECT_LE(eyes.highest_ma, 2);
  const hal::sim::Report end = board.Observe();
  EXPECT_FALSE(end.vsync_high);
  EXPECT_FALSE(end.chips[0].enabled);
  for (const auto& violation : end.chips[0].violations)
    EXPECT_EQ(violation.rule, hal::sim::Rule::kPageCrossed) << Describe(violation.rule);
  Checked checked{FormatReport(config, findings), ""};
  for (const Finding& finding : findings) checked.setting += finding.setting;
  return checked;
}

TEST(HardwareCheck, TellsTheTwoAnswersOfEveryOpenPointApart) {
  const std::string spi = OnSpi("part: LP5860T");
  const std::string i2c = test::OnI2c({"name: a, part: LP5860, max_current_ma: 20"});
  const std::string few_lines = test::OnI2c({"name: a, part: LP5862, max_current_ma: 20"});
  const std::vector<std::array<std::string, 4>> rows{
      {"page_wraps", i2c, "crosses a page: yes", "crosses a page: no"},
      {"page_wraps", few_lines, "crosses a page: yes", "crosses a page: no"},
      {"reads_in_standby", spi, "in standby: no", "in standby: yes"},
      {"other_clamp_reset", spi, "5e 00 00 47 ff ff ff ff 40", "5e 00 00 57 ff"},
      {"half_speed", spi, "speed: 12 MHz,", "speed: 6 MHz,"},
      {"half_speed", i2c, "speed: 1 MHz,", "speed: 500 kHz,"},
      {"noisy_spi", spi, "SPI speed: 12 MHz", "SPI speed: 4 MHz"},
      {"latches_on_fall", spi, "latches: rising", "latches: falling"},
      {"blanks_without_vsync", spi, "without VSYNC: yes", "without VSYNC: no"},
      {"settings_wait_for_vsync", spi, "wait for VSYNC: none", "wait for VSYNC: all"},
      {"loses_low_bits", spi, "up to: 120 Hz", "up to: 30 Hz"},
      {"needs_six_lines", spi, "lines work: yes", "lines work: no"},
      {"tests_before_dimming", spi, "after dimming", "before dimming"},
      {"one_direct_pin", Lp581x(), "direct pins: yes", "direct pins: no"},
      {"extra_pass", Lp581x(), "plays: nothing", "plays: one pass\n"},
      {"extra_unit_pass", Lp581x(), "plays: nothing", "plays: one unit"},
      {"swapped_pauses", Lp581x(), "high half", "low half"},
      {"holds_last_level", Lp581x(), "LED is: dark", "LED is: at its last level"}};
  std::map<std::string, std::string> usual;
  std::set<std::string> tried;
  for (const auto& [quirk, yaml, without, with] : rows) {
    SCOPED_TRACE(quirk);
    if (!usual.contains(yaml)) usual[yaml] = Check(yaml, {}).report;
    EXPECT_THAT(usual[yaml], HasSubstr(without));
    EXPECT_THAT(usual[yaml], HasSubstr("Nothing that was found needs another setting"));
    const std::string report = Check(yaml, {quirk}).report;
    EXPECT_THAT(report, HasSubstr(with));
    EXPECT_THAT(report, Not(HasSubstr("nobody expected")));
    tried.insert(quirk);
  }
  EXPECT_THAT(tried, testing::UnorderedElementsAreArray(hal::sim::kQuirkNames));
}

/// Returns whether a chip with quirks shows the same as one without, for a while and through a
/// change of its settings.
bool ShowsTheSame(const std::string& usual_yaml, const std::string& yaml, const Names& quirks,
                  std::uint8_t grey = 128) {
  const auto watch = [&](const std::string& text, const Names& names) {
    test::Rig rig(text, "", hal::sim::Quirks(names));
    std::vector<std::vector<std::uint16_t>> seen;
    rig.Send(grey);
    for (int look = 0; look < 6; ++look) {
      rig.RunUntil(400ms, [](const frame::Snapshot& /*snapshot*/) { return false; });
      seen.push_back(rig.Chip().levels);
      seen.back().resize(18);
      if (look == 3)
        rig.Edit(0, [](config::ChipSettings& settings) { settings->dots[1].on = false; });
    }
    EXPECT_TRUE(!names.empty() || std::ranges::max(seen[0]) > 0);
    seen.push_back({static_cast<std::uint16_t>(rig.Health().failures)});
    return seen;
  };
  return watch(usual_yaml, {}) == watch(yaml, quirks);
}

TEST(HardwareCheck, TheDaemonNeedsNoSettingForMostAnswers) {
  const std::string i2c = test::OnI2c({"name: a, part: LP5860, max_current_ma: 20"});
  for (const char* quirk :
       {"page_wraps", "reads_in_standby", "other_clamp_reset", "latches_on_fall",
        "blanks_without_vsync", "settings_wait_for_vsync", "tests_before_dimming", "half_speed",
        "needs_six_lines", "one_direct_pin", "holds_last_level"}) {
    for (const std::string& yaml : {i2c, i2c + "pacing: source", OnSpi("part: LP5860T"), Lp581x()})
      EXPECT_TRUE(ShowsTheSame(yaml, yaml, {quirk})) << quirk << " on " << yaml;
  }
}

TEST(HardwareCheck, TheDaemonIsRightWithTheAdvisedSetting) {
  using Board = std::function<std::string(const std::string&)>;
  const auto expect = [](const char* quirk, const Board& board, const char* before,
                         std::uint8_t grey = 128) {
    const std::string advised = Check(board(before), {quirk}).setting;
    EXPECT_FALSE(ShowsTheSame(board(before), board(before), {quirk}, grey)) << quirk;
    EXPECT_TRUE(ShowsTheSame(board(before), board(advised), {quirk}, grey)) << advised;
  };
  expect("noisy_spi", [](auto& bus) { return OnSpi("part: LP5860", bus); }, "speed_hz: 12000000");
  expect(
      "needs_six_lines", [](auto& lines) { return OnSpi("part: LP5860T, " + lines); }, "lines: 4");
  expect(
      "loses_low_bits", [](auto& top) { return OnSpi("part: LP5860", "speed_hz: 12000000", top); },
      "frame_rate: 120", 1);
}

TEST(HardwareCheck, ASlowBusGetsAFrameRateThatItCanCarry) {
  const auto late = [](const std::string& rate) {
    const test::Rig rig(OnSpi("part: LP5860", "speed_hz: 500000", rate), "",
                        hal::sim::Quirks(Names{"half_speed"}));
    for (int frame = 0; frame < 100; ++frame) {
      rig.Send(static_cast<std::uint8_t>(frame));
      rig.Run();
    }
    return rig.Run().counts.skipped;
  };
  const std::string board = OnSpi("part: LP5860", "speed_hz: 500000", "frame_rate: 120");
  EXPECT_GT(late("frame_rate: 120"), 30U);
  EXPECT_LT(late(Check(board, {"half_speed"}).setting), 3U);
}

TEST(HardwareCheck, AnimationsKeepTheirTimesWithTheAdvisedQuirks) {
  const auto play = [](const std::string& setting, const Names& quirks) {
    test::Rig rig(
        Lp581x("animation: {pattern: blink, passes: 2, delay_ms: 1070, hold_ms: 360}, " + setting),
        "", hal::sim::Quirks(quirks));
    std::vector<unsigned> levels;
    for (int look = 0; look < 40; ++look) {
      rig.Run(8);
      levels.push_back(rig.Chip().levels[4]);
    }
    return levels;
  };
  const auto usual = play("", {});
  for (const Names& quirks :
       {Names{"extra_pass"}, Names{"extra_unit_pass"}, Names{"swapped_pauses"},
        Names{"extra_pass", "extra_unit_pass", "swapped_pauses"}}) {
    EXPECT_NE(play("", quirks), usual) << quirks[0];
    const std::string advised = Check(Lp581x(), quirks).setting;
    EXPECT_EQ(play(advised, quirks), usual) << advised;
    EXPECT_EQ(Check(Lp581x(advised), quirks).setting, "");
  }
}

TEST(HardwareCheck, AMissingChipOrVsyncWireIsAFaultAndTheOthersAreStillChecked) {
  const config::Config config =
      test::MustLoad(test::OnI2c({"name: a, part: LP5862, max_current_ma: 1",
                                  "name: b, part: LP5862, address: 1, max_current_ma: 1"}));
  SimulatedEyes eyes;
  hal::sim::Board board(eyes);
  simulation::BuildBoard(config, board);
  board.Inject("a", {hal::sim::Fault::Kind::kUnplug});
  board.WireVsync(std::nullopt);
  eyes.board = &board;
  const std::vector<Finding> findings = CheckHardware(config, board, eyes, eyes);
  EXPECT_EQ(std::ranges::count(findings, true, &Finding::faulty), 2);
  EXPECT_THAT(FormatReport(config, findings),
              testing::AllOf(HasSubstr("a: Check the chip's supply"),
                             HasSubstr("b: Check the LED supply and the VSYNC wire")));
  EXPECT_LE(eyes.highest_ma, 1);
}

}  // namespace
}  // namespace dotlight::check
