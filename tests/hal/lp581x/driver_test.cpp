// The expected bytes are from the LP5810 datasheet, 9.2.3.3 and table 8-2, and for the parts that
// scan from TI's examples.

#include "hal/lp581x/driver.h"

#include <gmock/gmock.h>

#include "config/animation.h"
#include "config/chip_edits.h"
#include "tests/support/rig.h"
#include "tests/support/tap.h"

namespace dotlight::hal::lp581x {
namespace {

using namespace std::chrono_literals;
using test::Message;
using test::Repeat;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

class Lp581xDriver : public testing::Test {
 protected:
  void Start(const std::string& keys) {
    config_ = test::MustLoad(test::OnI2c({keys}));
    settings_ = chip().settings;
    board_.AddI2cBus("i2c", 1'000'000);
    board_.AddI2cChip("chip", settings_->part_name, "i2c", 0);
    auto link = MakeI2cLink(std::make_shared<test::Tap>(board_, traffic_), chip().i2c_address());
    driver_ = std::make_unique<Driver>(*settings_.lp581x(), std::move(link), clock_);
    ASSERT_FALSE(test::Settle(*driver_, clock_));
  }

  /// Applies `settings_`, and returns the messages that the change sent.
  std::vector<Message> Apply() {
    traffic_.sent.clear();
    driver_->Apply(*settings_, 1);
    EXPECT_FALSE(test::Settle(*driver_, clock_));
    return traffic_.sent;
  }

  const config::Chip& chip() { return *config_.chips()[0]; }
  sim::ChipReport Observe() { return board_.Observe().chips[0]; }
  void TearDown() override { EXPECT_THAT(Observe().violations, IsEmpty()); }

  sim::ManualClock clock_;
  sim::Board board_{clock_};
  test::Traffic traffic_;
  config::Config config_;
  config::ChipSettings settings_;
  std::unique_ptr<Driver> driver_;
};

TEST_F(Lp581xDriver, FollowsTheDatasheetsProgrammingExample) {
  Start("part: LP5810A, max_current_ma: [51, 40.8, 40.8, 40.8], layout: {order: rgbw}");
  test::Show(*driver_, {255, 255, 255, 255});
  EXPECT_THAT(
      traffic_.sent,
      // A reset comes first.
      ElementsAre(Message{0x50, 0x00, 0x01}, Message{0x50, 0x23, 0x66},
                  Message{0x50, 0x00, 0x00},  // The chip misses the write after a reset.
                  Message{0x50, 0x00, 0x01},  // 2: chip_en
                  // 3 and 4: 01h into 001h and 0Bh into 00Dh, with the defaults between.
                  Message{0x50, 0x01, 0x01, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x0B},
                  Message{0x50, 0x10, 0x55},                    // 5: update
                  Message{0x50, 0x00}, Message{0x50, 0x00},     // 6: read back until two agree,
                  Message{0x53, 0x00},                          //    and read 300h
                  Message{0x50, 0x20, 0x0F},                    // 7: enable the LEDs
                  Message{0x50, 0x30, 0xFF, 0xCC, 0xCC, 0xCC},  // 8: currents
                  Message{0x50, 0x50, 0xFF, 0xCC, 0xCC, 0xCC},  //    currents for animations
                  Repeat({0x50, 0x40}, 4, 0xFF)));              // 9: full duty
  EXPECT_THAT(Observe().levels, Each(255));
  EXPECT_THAT(Observe().peak_ma, ElementsAre(51, 40.8, 40.8, 40.8));
}

TEST_F(Lp581xDriver, ScansFourLinesAndSetsTheBoost) {
  Start("part: LP5813D, max_current_ma: 20, tuning: {boost_v: 4.4, pwm_frequency_khz: 12}");
  // 4.4 V is code 14, and four scans are 40h.
  EXPECT_THAT(traffic_.sent,
              Contains(Message{0x5C, 0x01, 14 << 1, 0xC0, 0xE4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x0B}));
  EXPECT_THAT(traffic_.sent, Contains(Message{0x5C, 0x20, 0xF0, 0xFF}));
  test::Show(*driver_, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12});
  EXPECT_THAT(Observe().levels, ElementsAre(0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12));
}

TEST_F(Lp581xDriver, MixesDirectAndScannedLeds) {
  Start(
      "part: LP5812C, max_current_ma: 20, drive: mixed, direct_pins: [0], scan_pins: [3, 1], "
      "leds: [D1, LED0, B0], layout: {order: mono}");
  // Mode 6 is mixed with two scans. The slots are OUT3, OUT1, and then the unused OUT2 and OUT0.
  EXPECT_THAT(traffic_.sent, Contains(Message{0x58, 0x01, 0, 0x61, 0b00'10'01'11, 0, 0, 0, 0, 0, 0,
                                              0, 0, 0, 0x0B}));
  test::Show(*driver_, {7, 8, 9});
  EXPECT_THAT(Observe().levels, ElementsAre(8, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0, 0, 0, 0, 7, 0));
}

TEST_F(Lp581xDriver, SplitsAProgramThatStraddlesAPage) {
  Start("part: LP5812A, max_current_ma: 20, leds: [A0], layout: {order: mono}");
  config::Animate({.pattern = "steady", .color = {}, .keyframes = {}, .pixels = {}}, chip(), {},
                  settings_);
  const std::vector<Message> sent = Apply();
  // A0's block is 0E8h to 101h.
  EXPECT_THAT(sent,
              Contains(Repeat({0x50, 0xE8, 0, 0x0F, 255, 255, 255, 255, 255, 6, 0, 1}, 14, 0)));
  EXPECT_THAT(sent, Contains(Message{0x51, 0x00, 0, 0}));
}

TEST_F(Lp581xDriver, StartsPausesContinuesAndStopsTheEngine) {
  Start("part: LP5810A, max_current_ma: 20, layout: {order: mono}");
  test::Show(*driver_, {1, 2, 3, 4});
  config::Animate({.pattern = {},
                   .color = {},
                   .keyframes = {{0ms, "000000"}, {8050ms, "ffffff"}},
                   .pixels = {2}},
                  chip(), {}, settings_);
  EXPECT_EQ(Apply().back(), (Message{0x50, 0x11, 0xFF}));
  clock_.SleepFor(1610ms);
  EXPECT_THAT(Observe().levels, ElementsAre(1, 2, 51, 4));

  settings_.lp581x()->playback = Playback::kPaused;
  EXPECT_THAT(Apply(), Contains(Message{0x50, 0x13, 0x33}));
  clock_.SleepFor(1h);
  EXPECT_EQ(Observe().levels[2], 51);

  settings_.lp581x()->playback = Playback::kPlaying;
  EXPECT_THAT(Apply(), Contains(Message{0x50, 0x14, 0xCC}));
  clock_.SleepFor(1610ms);
  EXPECT_EQ(Observe().levels[2], 102);

  settings_.lp581x()->playback = Playback::kStopped;
  EXPECT_EQ(Apply().front(), (Message{0x50, 0x12, 0xAA}));
  EXPECT_THAT(Observe().levels, ElementsAre(1, 2, 3, 4));
}

TEST_F(Lp581xDriver, NoticesAConfigurationThatTheChipRefuses) {
  Start("part: LP5812A, max_current_ma: 20");
  settings_.lp581x()->drive.scan_order = {1, 1, 2, 3};
  driver_->Apply(*settings_, 1);
  EXPECT_EQ(test::Settle(*driver_, clock_), MakeError(ChipError::kRefused));
}

}  // namespace
}  // namespace dotlight::hal::lp581x
