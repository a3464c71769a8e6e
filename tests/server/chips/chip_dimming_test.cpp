#include "server/chips/chip_dimming.h"

#include <gmock/gmock.h>

#include "server/chips/chip_service.h"
#include "tests/support/rig.h"

namespace dotlight::chips {
namespace {

/// One chip at the default gamma, without dithering. The parameter has the chip's keys.
class ChipDimmingTest : public testing::TestWithParam<const char*> {
 protected:
  /// Returns the light of a dot in the first pixel, as its duty times its peak current.
  [[nodiscard]] double Light(std::size_t dot) const {
    const hal::sim::ChipReport chip = rig_.Chip();
    return chip.levels[dot] * chip.peak_ma[dot];
  }

  void Dim(int brightness) {
    chips_.SetLight(brightness / 255.0, {}, /*switched_off=*/false);
    rig_.Run(12);
  }

  test::Rig rig_{
      fmt::format("version: 1\nvsync: {{chip: g, line: 1}}\ncolor: {{dither: false}}\n"
                  "buses: [{{type: i2c, device: d, speed_hz: 1000000, chips: [{{{}}}]}}]",
                  GetParam())};
  std::shared_ptr<const config::Config> config_ = std::make_shared<config::Config>(rig_.config);
  frame::Monitor monitor_{*rig_.loop};
  ChipService chips_{config_, *rig_.loop, monitor_, rig_.clock};
};

TEST_P(ChipDimmingTest, AtEveryBrightnessAColourIsLitAndKeepsItsHue) {
  rig_.Send(255, 165, 0);
  Dim(255);
  const double full = Light(0);
  const double hue = Light(1) / full;
  double before = full;
  for (int brightness = 254; brightness > 0; --brightness) {
    SCOPED_TRACE(brightness);
    Dim(brightness);
    ASSERT_GT(Light(0), 0);
    EXPECT_NEAR(Light(1) / Light(0), hue, 0.05);
    EXPECT_EQ(Light(2), 0);
    EXPECT_LT(Light(0), 1.1 * std::exchange(before, Light(0)));
  }
  EXPECT_LT(Light(0), full / 20);
  Dim(255);
  EXPECT_EQ(Light(0), full);
}

// The currents and the levels do not change at the same moment, so their order matters.
TEST_P(ChipDimmingTest, AStepDoesNotFlash) {
  rig_.Send(255);
  for (const auto& [from, to] : {std::pair{1, 70}, {70, 1}, {20, 40}}) {
    Dim(std::max(from, to));
    const double limit = 1.1 * Light(0);
    Dim(from);
    rig_.clock.on_sleep = [&] { EXPECT_LE(Light(0), limit); };
    Dim(to);
    rig_.clock.on_sleep = nullptr;
  }
}

INSTANTIATE_TEST_SUITE_P(Parts, ChipDimmingTest,
                         testing::Values("part: LP5861, max_current_ma: 10",
                                         "part: LP5861, max_current_ma: 10, depth: 8",
                                         "part: LP5810A, max_current_ma: 20",
                                         "part: LP5810A, max_current_ma: 2"));

}  // namespace
}  // namespace dotlight::chips
