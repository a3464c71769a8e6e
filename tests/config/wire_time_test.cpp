#include <fmt/core.h>
#include <gmock/gmock.h>

#include "config/summary.h"
#include "tests/support/configs.h"

namespace dotlight::config {
namespace {

using test::FormatProblems;
using test::MustLoad;
using testing::HasSubstr;

std::string I2cBoard(int chips, int depth, int rate, int speed_hz = 1'000'000) {
  std::string yaml = fmt::format(
      "version: 1\nframe_rate: {}\nvsync: {{chip: gpiochip0, line: 25}}\nbuses:\n"
      "  - type: i2c\n    device: /dev/i2c-1\n    speed_hz: {}\n    chips:\n",
      rate, speed_hz);
  for (int i = 0; i < chips; ++i) {
    yaml += fmt::format(
        "      - {{part: LP5860, address: {}, depth: {}, max_current_ma: 5, layout: {{x: {}}}}}\n",
        i, depth, 6 * i);
  }
  return yaml;
}

// At 1 MHz a chip takes 1.8 ms at 8 bits and 3.6 ms at 16, and the pulse takes 0.2 ms.
TEST(BusLoad, FourLp5860OnI2cFit120HzAt8BitsButOnly60HzAt16) {
  EXPECT_THAT(Summarize(MustLoad(I2cBoard(4, 8, 120))),
              HasSubstr("i2c-1 at 1 MHz: 7.41 ms, 89% of the frame time"));
  EXPECT_THAT(Summarize(MustLoad(I2cBoard(4, 16, 60))),
              HasSubstr("i2c-1 at 1 MHz: 14.62 ms, 88% of the frame time"));
  EXPECT_EQ(FormatProblems(LoadText(I2cBoard(4, 16, 120))),
            "f:5:5: error: a full frame on i2c-1 takes 14.62 ms at 1 MHz, but at 120 Hz there are "
            "only 8.33 ms; it would fit with 'frame_rate: 68' or less, or 'depth: 8' on its chips, "
            "or fewer chips on this bus\n");
}

TEST(BusLoad, TheRateThatItNamesIsTheHighestThatFits) {
  EXPECT_TRUE(LoadText(I2cBoard(4, 16, 68)).config);
  EXPECT_THAT(FormatProblems(LoadText(I2cBoard(4, 16, 68))), HasSubstr("warning: a full frame"));
  EXPECT_FALSE(LoadText(I2cBoard(4, 16, 69)).config);
}

TEST(BusLoad, NamesABusSpeedThatFits) {
  EXPECT_THAT(FormatProblems(LoadText(I2cBoard(1, 16, 60, 100'000))),
              HasSubstr("or less, or 'speed_hz: 400000' (on a Raspberry Pi, "
                        "dtparam=i2c_arm_baudrate=400000)\n"));
  EXPECT_THAT(FormatProblems(LoadText(I2cBoard(4, 16, 120, 400'000))),
              HasSubstr("'depth: 8' together with 'speed_hz: 1000000'"));
}

TEST(BusLoad, TheKernelsI2cSpeedWins) {
  const auto kernel = [](std::uint32_t hz) {
    return [hz](const std::string& path) { return path == "/dev/i2c-1" ? hz : 1; };
  };
  EXPECT_EQ(MustLoad(I2cBoard(1, 8, 60), kernel(400'000)).buses[0].speed_hz, 400'000);
  EXPECT_THAT(FormatProblems(LoadText(I2cBoard(1, 8, 60), kernel(400'000))),
              HasSubstr("f:7:5: warning: the kernel runs i2c-1 at 400 kHz"));
  EXPECT_FALSE(LoadText(I2cBoard(1, 8, 60), kernel(100'000)).config);
  EXPECT_THAT(
      FormatProblems(LoadText(I2cBoard(1, 8, 60), kernel(3'400'000))),
      HasSubstr("error: the kernel runs i2c-1 at 3.4 MHz, but the chips take at most 1 MHz"));
}

}  // namespace
}  // namespace dotlight::config
