#include "config/colors.h"

#include <gmock/gmock.h>

namespace dotlight::config {
namespace {

TEST(ColorsTest, EveryWayToWriteAColourIsRead) {
  for (const char* text : {"red", " Red ", "#ff0000", "FF0000", "#f00", "255,0,0", "255, 0, 0"})
    EXPECT_EQ(ParseColor(text), 0xFF0000) << text;
  EXPECT_EQ(ParseColor("warm white"), ParseColor("WarmWhite"));
  EXPECT_THAT(ParseColors("red, 0,255,0, #0000ff,123456"),
              testing::ElementsAre(0xFF0000, 0x00FF00, 0x0000FF, 0x123456));
}

// CIE illuminant A is a black body at 2856 K, with x = 0.44757 and y = 0.40745. In sRGB that is
// 255, 178, 99. The white of sRGB is near a black body at 6500 K, but not on it.
TEST(ColorsTest, ATemperatureGivesTheColourOfABlackBody) {
  const auto levels = [](const char* text) {
    const std::uint32_t color = ParseColor(text);
    return std::vector<double>{static_cast<double>(color >> 16),
                               static_cast<double>(color >> 8 & 255),
                               static_cast<double>(color & 255)};
  };
  EXPECT_THAT(levels("2856K"), testing::Pointwise(testing::DoubleNear(2), {255, 178, 99}));
  EXPECT_THAT(levels("6500 k"), testing::Each(testing::Ge(245)));
}

TEST(ColorsTest, ARefusalNamesItsCause) {
  for (const auto& [text, cause] : {std::pair{"rde", "did you mean 'red'"},
                                    {"", "must be a name"},
                                    {"#ff00", "six hexadecimal digits"},
                                    {"999K", "from 1000K to 15000K"},
                                    {"15001K", "from 1000K to 15000K"},
                                    {"256,0,0", "three numbers from 0 to 255"},
                                    {"1,2", "three numbers from 0 to 255"}}) {
    EXPECT_THAT([&] { ParseColor(text); },
                testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace dotlight::config
