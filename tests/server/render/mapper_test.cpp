#include "server/render/mapper.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "tests/support/configs.h"

namespace dotlight::render {
namespace {

using effects::Color;
using testing::ElementsAre;

/// A mapper for one chip, all of whose pixels get the same colour.
class MapperRig {
 public:
  MapperRig(const std::string& chip, const std::string& color)
      : config_(test::MustLoad(
            test::OneChip("part: LP5861, max_current_ma: 5, " + chip, "color: {" + color + "}"))) {}

  /// Maps a frame, and returns the levels of the first pixel.
  std::vector<int> Map(Color color, double brightness = 1) {
    std::ranges::fill(canvas_.pixels(), color);
    OutputAdjustments adjustments = InitialAdjustments(config_);
    adjustments.brightness = brightness;
    mapper_.Map(canvas_, {}, adjustments);
    const auto levels = mapper_.levels()[0].first(config_.buses[0].chips[0].order.size());
    return {levels.begin(), levels.end()};
  }

 private:
  config::Config config_;
  PowerBudget budget_{config_};
  Mapper mapper_{config_, budget_};
  effects::Canvas canvas_{config_.canvas};
};

TEST(Mapper, Gamma1PassesEveryValueThrough) {
  MapperRig depth8("depth: 8", "gamma: 1, dither: false");
  MapperRig dithered("depth: 8", "gamma: 1");
  MapperRig depth16("depth: 16", "gamma: 1");
  MapperRig mono("layout: {order: mono}", "gamma: 1");
  for (int value = 0; value < 256; ++value) {
    const auto byte = static_cast<std::uint8_t>(value);
    const Color grey = Color::From8Bit(byte, byte, byte);
    ASSERT_THAT(depth8.Map(grey), testing::Each(value));
    ASSERT_THAT(dithered.Map(grey), testing::Each(value));
    ASSERT_THAT(depth16.Map(grey), testing::Each(257 * value));
    ASSERT_THAT(mono.Map(grey), ElementsAre(257 * value));
  }
  EXPECT_THAT(depth16.Map({1, 12'345, 65'534}), ElementsAre(1, 12'345, 65'534));
}

// 65535 * (8/255)^2.2 = 32.3, and 65535 * (128/255)^2.2 = 14386.3.
TEST(Mapper, GammaKeepsDimShadesThat8BitsWouldLose) {
  const Color color = Color::From8Bit(8, 128, 255);
  EXPECT_THAT(MapperRig("depth: 16", "").Map(color), ElementsAre(32, 14'386, 65'535));
  EXPECT_THAT(MapperRig("depth: 8", "dither: false").Map(color), ElementsAre(0, 56, 255));
}

TEST(Mapper, BrightnessComesBeforeGamma) {
  MapperRig rig("depth: 16", "gamma: 2");
  EXPECT_THAT(rig.Map(Color::From8Bit(255, 0, 0), 0.5), ElementsAre(16'384, 0, 0));
  EXPECT_THAT(rig.Map(Color::From8Bit(255, 255, 255), 0), ElementsAre(0, 0, 0));
}

TEST(Mapper, FollowsTheColorOrder) {
  EXPECT_THAT(MapperRig("layout: {order: brg}", "gamma: 1").Map({1, 2, 3}), ElementsAre(3, 1, 2));
}

TEST(Mapper, GivesTheCommonPartOfAColorToWhite) {
  EXPECT_THAT(MapperRig("layout: {order: wgrb}", "gamma: 1").Map({900, 500, 200}),
              ElementsAre(200, 300, 700, 0));
}

TEST(Mapper, WhiteBalanceScalesTheLightOfEachKindOfDot) {
  EXPECT_THAT(MapperRig("layout: {order: grb}", "gamma: 2, white_balance: [1, 0.5, 0.25]")
                  .Map({65'535, 65'535, 65'535}),
              ElementsAre(32'768, 65'535, 16'384));
  EXPECT_THAT(MapperRig("layout: {order: rgbw}", "gamma: 1, white_balance: [0.5, 1, 1, 0.1]")
                  .Map({900, 500, 200}),
              ElementsAre(350, 300, 0, 20));
}

// Without dithering, the dimmest fifth of a fade has only eight levels.
TEST(Mapper, ADimFadeOn8BitsRisesEvenly) {
  MapperRig rig("depth: 8", "");
  for (int step = 0; step <= 51; ++step) {
    const auto value = static_cast<std::uint8_t>(step);
    double total = 0;
    for (int frame = 0; frame < 16; ++frame) total += rig.Map(Color::From8Bit(value, 0, 0))[0];
    ASSERT_NEAR(total / 16, 255 * std::pow(step / 255.0, 2.2), 1.0 / 32 + 1e-3);
  }
}

TEST(Mapper, MonoShowsLuminance) {
  MapperRig rig("layout: {order: mono}", "gamma: 1");
  EXPECT_THAT(rig.Map({10'000, 0, 0}), ElementsAre(2126));
  EXPECT_THAT(rig.Map({0, 10'000, 0}), ElementsAre(7152));
  EXPECT_THAT(rig.Map({0, 0, 10'000}), ElementsAre(722));
}

TEST(Mapper, DitheringAveragesToTheLevelBetweenTwoSteps) {
  MapperRig rig("depth: 8", "gamma: 1");
  int total = 0;
  for (int frame = 0; frame < 16; ++frame) {
    const auto levels = rig.Map({10 * 257 + 64, 0, 65'535});  // Red is 10.25.
    ASSERT_THAT(levels, ElementsAre(testing::AnyOf(10, 11), 0, 255));
    total += levels[0];
  }
  EXPECT_EQ(total, 164);
}

}  // namespace
}  // namespace dotlight::render
