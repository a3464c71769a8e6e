
#include "config/layout/placement.h"

#include <gmock/gmock.h>

#include <string>

namespace dotlight::config {
namespace {

using enum Channel;
using testing::ElementsAre;

/// Draws two lines of three pixels, "abc" and "def", as they lie on the canvas. Rows end in '/'.
std::string Picture(const Layout& layout) {
  std::vector<std::string> rows;
  for (const Pixel& pixel : Place(layout, 2, 9)) {
    rows.resize(std::max(rows.size(), pixel.y + 1));
    rows[pixel.y].resize(std::max(rows[pixel.y].size(), pixel.x + 1), '.');
    rows[pixel.y][pixel.x] = static_cast<char>('a' + pixel.leds[0].dot / 3);
  }
  std::string picture;
  for (const std::string& row : rows) picture += row + "/";
  return picture;
}

TEST(Layout, RotatesClockwise) {
  EXPECT_EQ(Picture({}), "abc/def/");
  EXPECT_EQ(Picture({.quarter_turns = 1}), "da/eb/fc/");
  EXPECT_EQ(Picture({.quarter_turns = 2}), "fed/cba/");
  EXPECT_EQ(Picture({.quarter_turns = 3}), "cf/be/ad/");
}

TEST(Layout, FlipsAfterRotatingAndThenMoves) {
  EXPECT_EQ(Picture({.flip_x = true}), "cba/fed/");
  EXPECT_EQ(Picture({.flip_y = true}), "def/abc/");
  EXPECT_EQ(Picture({.x = 2, .y = 1, .quarter_turns = 1, .flip_x = true}), "/..ad/..be/..cf/");
}

TEST(Layout, RgbwLeavesTwoSinksOfEachLineUnused) {
  const auto pixels = Place({.order = {kRed, kGreen, kBlue, kWhite}}, 2, 18);
  ASSERT_EQ(pixels.size(), 8);
  EXPECT_EQ(std::tuple(pixels[3].x, pixels[3].y, pixels[3].leds[3]),
            std::tuple(3, 0, Led{15, kWhite}));
  EXPECT_EQ(std::tuple(pixels[4].x, pixels[4].y, pixels[4].leds[0]),
            std::tuple(0, 1, Led{18, kRed}));
}

TEST(Layout, SupportsColumnsSerpentineGapsAndSteps) {
  EXPECT_EQ(Picture({.columns = 6}), "abcdef/");
  EXPECT_EQ(Picture({.columns = 2, .serpentine = true}), "ab/dc/ef/");
  EXPECT_EQ(Picture({.columns = 4, .serpentine = true, .gaps = {0, 4}}), ".abc/fed/");
  EXPECT_EQ(Picture({.quarter_turns = 1, .serpentine = true}), "fa/eb/dc/");
  EXPECT_EQ(Picture({.step_x = 2, .step_y = 2}), "a.b.c//d.e.f/");
}

TEST(Layout, ReadsColorOrders) {
  EXPECT_THAT(ParseColorOrder("gbr"), testing::Optional(ElementsAre(kGreen, kBlue, kRed)));
  EXPECT_THAT(ParseColorOrder("wbgr"), testing::Optional(ElementsAre(kWhite, kBlue, kGreen, kRed)));
  EXPECT_THAT(ParseColorOrder("mono"), testing::Optional(ElementsAre(kWhite)));
  for (const char* bad : {"", "r", "rg", "rgw", "rrb", "rgbb", "rgbww"}) {
    EXPECT_FALSE(ParseColorOrder(bad)) << bad;
  }
}

}  // namespace
}  // namespace dotlight::config
