// Tests that the simulator decodes from the bytes exactly the settings that were requested.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "config/chip_edits.h"
#include "tests/support/property.h"
#include "tests/support/rig.h"

namespace dotlight::output {
namespace {

using namespace std::chrono_literals;
using hal::ChipState;
using test::Any;
using test::Rig;
using testing::Each;
using testing::ElementsAre;

void Tune(Rig& rig, const std::string& name, const std::string& value) {
  rig.Edit(
      0, [&](config::ChipSettings& settings) { config::SetTuning(*settings, name, {&value, 1}); });
}

TEST(Settings, DeghostingChangesInTheDarkAndTheFrameComesBack) {
  Rig rig(test::OnI2c({"part: LP5860, max_current_ma: 10"}));
  rig.Send(255);
  rig.Run();
  Tune(rig, "down_deghost", "strong");
  EXPECT_EQ(rig.Run(4).health.chips[0].failures, 0);
  EXPECT_THAT(rig.Chip().tuning["down_deghost"], ElementsAre("strong"));
  EXPECT_THAT(rig.Chip().levels, Each(65'535));
}

TEST(Settings, OtherFieldsChangeWithoutABlink) {
  Rig rig(test::OnI2c({"part: LP5860, max_current_ma: 10"}));
  rig.Send(255);
  rig.Run();
  rig.clock.on_sleep = [&] { EXPECT_THAT(rig.Chip().levels, Each(65'535)); };
  Tune(rig, "pwm_frequency_khz", "62.5");
  rig.Run(2);
  EXPECT_THAT(rig.Chip().tuning["pwm_frequency_khz"], ElementsAre("62.5"));
}

TEST(Settings, TheEnableLineIsLowWhileAllChipsAreInStandby) {
  Rig rig(test::OnI2c({"part: LP5862, max_current_ma: 10", "part: LP5810A, max_current_ma: 10",
                       "part: LP5811C, max_current_ma: 10"},
                      "enable: {chip: g, line: 2}"));
  const auto set = [&](std::size_t chip, bool standby) {
    rig.Edit(chip, [&](config::ChipSettings& settings) { settings->standby = standby; });
    rig.Run(40);
    EXPECT_EQ(rig.Health(chip).state, standby ? ChipState::kStandby : ChipState::kRunning);
    EXPECT_EQ(rig.Chip(chip).enabled, !standby);
    EXPECT_EQ(rig.Chip(chip).levels[0] == 0, standby);
    EXPECT_EQ(rig.Health(chip).failures, 0);
    return rig.board.Observe().enable_high;
  };
  rig.Send(255);
  EXPECT_TRUE(set(0, true));
  EXPECT_TRUE(set(1, true));
  EXPECT_FALSE(set(2, true));
  EXPECT_EQ(rig.Run().power[0].drawn, 0);
  for (const std::size_t chip : {2U, 0U, 1U}) EXPECT_TRUE(set(chip, false));
}

TEST(Settings, AnExitPatternGoesOnWithoutTheDaemon) {
  Rig rig(test::OnI2c({"part: LP5811A, max_current_ma: 10, animation: {pattern: steady}, "
                       "on_exit: {pattern: blink, color: '#ff8000'}",
                       "part: LP5861, max_current_ma: 10"},
                      "enable: {chip: g, line: 2}"));
  rig.Send(255);
  rig.Run();
  rig.Inject(0, {hal::sim::Fault::Kind::kBrownOut});
  rig.Exit();
  rig.clock.SleepFor(1000 * 1080ms + 270ms);
  EXPECT_THAT(rig.Chip().levels, ElementsAre(255, 128, 0, 0));
  rig.clock.SleepFor(540ms);
  EXPECT_THAT(rig.Chip().levels, Each(0));
}

TEST(Settings, DimmingDoesNotTurnAnAnimationOff) {
  Rig rig(test::OnI2c({"part: LP5810A, max_current_ma: 5, animation: {pattern: steady}"}));
  rig.Edit(0, [](config::ChipSettings& settings) { settings.lp581x()->program_current = 1; });
  rig.Run(2);
  EXPECT_EQ(rig.Chip().peak_ma[0], 0.1);
}

struct ChipSpec {
  std::string yaml;
  std::vector<double> limits_ma;  ///< The current limits, which repeat along a scan line.
};

ChipSpec AnyChip() {
  ChipSpec spec;
  double max_ma = 51;
  if (Any(0, 1) == 0) {
    const auto& part = hal::lp586x::Parts()[Any<std::size_t>(0, 10)];
    max_ma = part.current_steps_ua.back() / 1e3;
    spec.yaml = fmt::format("part: {}, lines: {}, depth: {}, address: {}", part.name,
                            Any<std::size_t>(1, part.lines), 8 * Any(1, 2), Any(0, 3));
  } else {
    const auto& part = hal::lp581x::Parts()[Any<std::size_t>(0, 15)];
    const int scans = part.scans() ? Any(0, 4) : 0;
    spec.yaml = fmt::format("part: {}, {}", part.name,
                            scans == 0 ? "drive: direct" : fmt::format("lines: {}", scans));
  }
  for (int color = 0; color < 3; ++color) {
    spec.limits_ma.push_back(Any(100, static_cast<int>(100 * max_ma)) / 100.0);
  }
  spec.yaml += fmt::format(", max_current_ma: [{}]", fmt::join(spec.limits_ma, ","));
  return spec;
}

void ChangeAnything(config::ChipSettings& settings) {
  for (const hal::TuningField& field : settings->tuning.fields()) {
    std::vector<std::string> values;
    while (values.size() < settings->ValueCount(field)) {
      const std::string_view choice = field.choices[Any<std::size_t>(0, field.choices.size() - 1)];
      values.emplace_back(choice.empty() ? field.choices[0] : choice);
    }
    config::SetTuning(*settings, field.name, values);
  }
  auto* lp586x = settings.lp586x();
  const auto seed = Any(0U, 0xFFFFU);
  for (std::size_t i = 0; i < settings->dot_count(); ++i) {
    const auto noise = static_cast<unsigned>((seed + i) * 2'654'435'761U) >> 8U;
    hal::Dot& dot = settings->dots[i];
    dot.on = (lp586x != nullptr || i % settings->sinks < 3) && noise % 7 != 0;
    dot.current = static_cast<std::uint8_t>(noise >> 4);
    if (lp586x != nullptr) dot.group = (noise >> 12) % 4;
  }
  if (lp586x == nullptr) return;
  lp586x->brightness = Any<std::uint8_t>(0, 255);
  for (std::uint8_t& group : lp586x->group_brightness) group = Any<std::uint8_t>(0, 255);
}

/// Returns the index under which the simulator lists a dot.
std::size_t SimulatorIndex(const config::ChipSettings& settings, std::size_t dot) {
  return settings.lp581x() ? settings.lp581x()->leds[dot] : dot;
}

void CheckTuning(const config::ChipSettings& settings, const hal::sim::ChipReport& chip) {
  RC_ASSERT(chip.tuning.size() == settings->tuning.fields().size());
  for (const hal::TuningField& field : settings->tuning.fields()) {
    for (std::size_t i = 0; i < settings->ValueCount(field); ++i) {
      const std::size_t index =
          field.scope == hal::TuningField::Scope::kLed ? SimulatorIndex(settings, i) : i;
      RC_ASSERT(chip.tuning.at(std::string(field.name)).at(index) ==
                std::string(settings->tuning.Value(field.name, i)));
    }
  }
}

double Dimming(const config::ChipSettings& settings, const hal::Dot& dot) {
  const auto* lp586x = settings.lp586x();
  if (!dot.on || lp586x == nullptr) return dot.on ? 1 : 0;
  return lp586x->brightness / 255.0 *
         (dot.group == 0 ? 1 : lp586x->group_brightness[dot.group - 1U] / 255.0);
}

TEST(Settings, AnyFrameOnAnyChipShowsAsAskedWithinItsCurrent) {
  test::Property([] {
    const ChipSpec spec = AnyChip();
    Rig rig(test::OnI2c({spec.yaml}));
    for (int round = 0; round < 2; ++round) {
      rig.Edit(0, ChangeAnything);
      const auto rgb = *rc::gen::container<std::vector<std::uint8_t>>(
          3 * rig.config.canvas.area(), rc::gen::resize(100, rc::gen::arbitrary<std::uint8_t>()));
      rig.Send(rgb);
      const frame::Snapshot& snapshot = rig.Run(4);

      const config::ChipSettings& settings = rig.target(0).settings;
      const hal::sim::ChipReport chip = rig.Chip();
      CheckTuning(settings, chip);
      RC_ASSERT(chip.current_ma <= snapshot.power[0].drawn + 1e-9);
      const std::size_t used = settings->sinks / 3 * 3;
      for (std::size_t i = 0; i < rgb.size(); ++i) {
        const std::size_t index = i / used * settings->sinks + i % used;
        const hal::Dot& dot = settings->dots[index];
        const double level = rgb[i] * (settings->depth == 16 ? 257 : 1) * Dimming(settings, dot);
        RC_ASSERT(std::abs(chip.levels[SimulatorIndex(settings, index)] - level) < 1);

        // The coarsest step of a current is 1/127 of 125 mA.
        const double limit = spec.limits_ma[i % 3] * dot.current / 255;
        RC_ASSERT(chip.peak_ma[SimulatorIndex(settings, index)] <= limit + 1e-9);
        RC_ASSERT(chip.peak_ma[SimulatorIndex(settings, index)] > limit - 1);
      }
    }
  });
}

TEST(Settings, NoFrameExceedsAnyBudget) {
  test::Property([] {
    const double overall = Any(1, 3000) / 10.0;
    const double own = Any(1, 3000) / 10.0;
    const std::string spi = fmt::format(
        "- {{type: spi, chips: [{{part: LP5860T, device: s, max_current_ma: 60, depth: {}}}]}}\n"
        "power: {{budget_ma: {}}}",
        8 * Any(1, 2), overall);
    std::string yaml = test::OnI2c({fmt::format("{}, budget_ma: {}", AnyChip().yaml, own)}, spi);
    Rig rig(yaml.replace(yaml.find("gamma: 1, dither: false"), 23, "gamma: 2.2"));
    for (int frame = 0; frame < 8; ++frame) {
      if (frame == 3) rig.Edit(Any<std::size_t>(0, 1), ChangeAnything);
      rig.Send(Any<std::uint8_t>(0, 255), Any<std::uint8_t>(0, 255), Any<std::uint8_t>(0, 255));
      rig.Run();
      RC_ASSERT(rig.Chip().current_ma <= own + 1e-9);
      RC_ASSERT(rig.Milliamps() <= overall + 1e-9);
    }
  });
}

}  // namespace
}  // namespace dotlight::output
