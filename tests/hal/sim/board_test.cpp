// Drives the simulator with raw bytes from the LP5866T datasheet, without the driver.

#include "hal/sim/board.h"

#include <gmock/gmock.h>

#include <vector>

#include "hal/sim/lp586x_model.h"
#include "hal/sim/manual_clock.h"

namespace dotlight::hal::sim {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;
using Message = std::vector<std::uint8_t>;

class Simulator : public testing::Test {
 protected:
  Simulator() {
    board_.AddI2cBus("i2c", 1'000'000);
    board_.AddI2cChip("chip", "LP5860T", "i2c", 0);
    board_.WireVsync(LineId{"gpio", 25});
    bus_ = board_.OpenI2c("i2c");
  }

  void Write(unsigned first, Message values) {
    values.insert(values.begin(), static_cast<std::uint8_t>(first));
    EXPECT_FALSE(bus_->Transfer(static_cast<std::uint8_t>(0x40 + (first >> 8)), values, {}));
  }

  void Enable() {
    Write(0x000, {1});
    clock_.SleepFor(100us);
  }

  void SetVsync(bool high) { EXPECT_FALSE(vsync_->Set(high)); }

  void Pulse(Duration width = 200us) {
    SetVsync(true);
    clock_.SleepFor(width);
    SetVsync(false);
  }

  ChipReport Chip() { return board_.Observe().chips[0]; }

  std::vector<Rule> ViolatedRules() {
    std::vector<Rule> rules;
    for (const ChipReport& chip : board_.Observe().chips) {
      for (const Violation& violation : chip.violations) rules.push_back(violation.rule);
    }
    return rules;
  }

  ManualClock clock_;
  Board board_{clock_};
  std::unique_ptr<I2cBus> bus_;
  std::unique_ptr<OutputLine> vsync_ = board_.OpenLine({"gpio", 25});
};

TEST_F(Simulator, ResetsToTheDatasheetsDefaults) {
  Enable();
  Message found(12);
  ASSERT_FALSE(bus_->Transfer(0x40, Message{0x00}, found));
  EXPECT_THAT(found, ElementsAre(1, 0x5E, 0, 0, 0x47, 0xFF, 0xFF, 0xFF, 0xFF, 0x40, 0x40, 0x40));
  EXPECT_DOUBLE_EQ(Chip().peak_ma[0], 37.5 * 64 / 127 * 128 / 255);
}

TEST_F(Simulator, HoldsPwmUntilVsyncAndGoesDarkInStandby) {
  Enable();
  Write(0x202, {0x34, 0x12});
  EXPECT_EQ(Chip().levels[1], 0);
  Pulse();
  EXPECT_EQ(Chip().levels[1], 0x1234);
  Write(0x000, {0});
  EXPECT_EQ(Chip().levels[1], 0);
  EXPECT_THAT(ViolatedRules(), IsEmpty());
}

TEST_F(Simulator, AppliesANewCurrentOnlyOnceChipEnHasBeenCycled) {
  Enable();
  Write(0x009, {127});
  Write(0x100, {255});
  Write(0x004, {0x4D});
  EXPECT_EQ(Chip().peak_ma[0], 37.5);
  Write(0x000, {0});
  Enable();
  EXPECT_EQ(Chip().peak_ma[0], 100);
  EXPECT_THAT(ViolatedRules(), IsEmpty());
}

TEST_F(Simulator, TakesWireTime) {
  Enable();
  TimePoint start = clock_.Now();
  Write(0x200, Message(198));
  EXPECT_EQ(clock_.Now() - start, 1802us);  // 200 bytes of 9 clocks, a start and a stop

  start = clock_.Now();
  EXPECT_FALSE(board_.OpenSpi("spi", 8'000'000)->Transfer(Message(398), {}, SpiDevice::kFullSpeed));
  EXPECT_EQ(clock_.Now() - start, 398us);
}

TEST_F(Simulator, AnswersItsOwnAddressesAndBroadcastOnly) {
  std::vector<unsigned> answering;
  for (std::uint8_t address = 0; address < 0x80; ++address) {
    if (!bus_->Transfer(address, {}, {})) answering.push_back(address);
  }
  EXPECT_THAT(answering, ElementsAre(0x40, 0x41, 0x42, 0x43, 0x54, 0x55, 0x56, 0x57));
}

TEST_F(Simulator, RecordsAShortPulse) {
  Enable();
  Pulse(199us);
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kShortPulse));
}

TEST_F(Simulator, RecordsAPwmWriteDuringThePulse) {
  Enable();
  SetVsync(true);
  Write(0x1C5, {1});
  EXPECT_THAT(ViolatedRules(), IsEmpty());
  Write(0x200, {1});
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kPwmWriteDuringPulse));
}

TEST_F(Simulator, RecordsAPulseThatFallsWhollyWithinAPwmWrite) {
  Lp586xModel chip("chip", "LP5860", 0, {});
  const TimePoint t = clock_.Now();
  chip.SpiTransfer({t, t, 1}, Message{0x00, 0x20, 1}, {});
  chip.SetVsync(true, t + 300us);
  chip.SetVsync(false, t + 500us);
  chip.SpiTransfer({t + 200us, t + 600us, 1}, Message{0x80, 0x20, 1}, {});
  ASSERT_EQ(chip.Observe(t).violations.size(), 1);
  EXPECT_EQ(chip.Observe(t).violations[0].rule, Rule::kPwmWriteDuringPulse);
}

TEST_F(Simulator, RecordsAndDropsAWriteInStandby) {
  Write(0x200, {1});
  Enable();
  Pulse();
  EXPECT_EQ(Chip().levels[0], 0);
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kWriteInStandby));
}

TEST_F(Simulator, RecordsAndDropsAWriteTooSoonAfterEnabling) {
  Write(0x000, {1});
  clock_.SleepFor(99us);
  Write(0x200, {1});
  Pulse();
  EXPECT_EQ(Chip().levels[0], 0);
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kTooSoonAfterEnable));
}

TEST_F(Simulator, NeedsVioEnAndTimeAfterIt) {
  board_.WireEnable(LineId{"gpio", 24});
  EXPECT_TRUE(bus_->Transfer(0x40, {}, {}));
  EXPECT_FALSE(board_.OpenLine({"gpio", 24})->Set(true));
  clock_.SleepFor(499us);
  EXPECT_TRUE(bus_->Transfer(0x40, {}, {}));
  EXPECT_FALSE(bus_->Transfer(0x40, {}, {}));
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kTooSoonAfterPower));
}

TEST_F(Simulator, RecordsACurrentChangedWhileLit) {
  Enable();
  Write(0x200, {1});
  Pulse();
  Write(0x004, {0x41});
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kCurrentChangedWhileLit));
}

TEST_F(Simulator, FlagsAFailedLedOnlyAtTheThresholdAndUntilItIsCleared) {
  const auto read = [&](std::uint8_t address) {
    clock_.SleepFor(400us);  // This is the time of four scans of eleven lines.
    Message found(1);
    EXPECT_FALSE(bus_->Transfer(0x40, Message{address}, found));
    return found[0];
  };
  Enable();
  board_.Inject("chip", {Fault::Kind::kOpenLed, 18 + 9});  // L1-CS9
  Write(0x236, {0xFF, 0x18});                              // 6399
  Pulse();
  EXPECT_EQ(read(0x64), 0);
  Write(0x236, {0x00, 0x19});
  Pulse();
  EXPECT_EQ(read(0x64), 0b10);
  board_.Inject("chip", {Fault::Kind::kRepairLed, 18 + 9});
  EXPECT_EQ(read(0x69), 0b10);
  Write(0x0A7, {0x0F});
  EXPECT_EQ(read(0x64) + read(0x69), 0);
}

TEST_F(Simulator, AllowsWritesAfterAResetThatTheDriverCannotKnowAbout) {
  Enable();
  board_.Inject("chip", {Fault::Kind::kBrownOut});
  Write(0x200, {1});
  EXPECT_THAT(ViolatedRules(), IsEmpty());
  Enable();
  Write(0x000, {0});
  Write(0x200, {1});
  EXPECT_THAT(ViolatedRules(), ElementsAre(Rule::kWriteInStandby));
}

TEST_F(Simulator, AnLp581xNeedsItsUpdateAndMissesTwoTransfersAtAReset) {
  board_.AddI2cChip("small", "LP5810C", "i2c", 0);
  const auto acknowledged = [&](const Message& message) {
    return !bus_->Transfer(0x58, message, {});
  };
  const auto chip = [&] { return board_.Observe().chips[1]; };
  for (const Message& message : {Message{0x00, 1}, {0x01, 1}, {0x20, 1}, {0x30, 255}, {0x40, 9}}) {
    EXPECT_TRUE(acknowledged(message));
  }
  EXPECT_EQ(chip().levels[0], 0);
  EXPECT_EQ(chip().peak_ma[0], 25.5);
  EXPECT_TRUE(acknowledged({0x10, 0x55}));
  EXPECT_EQ(chip().levels[0], 9);
  EXPECT_EQ(chip().peak_ma[0], 51);

  EXPECT_FALSE(acknowledged({0x23, 0x66}));
  EXPECT_FALSE(acknowledged({0x00, 1}));
  EXPECT_TRUE(acknowledged({0x00, 1}));
  EXPECT_EQ(chip().levels[0], 0);
}

TEST_F(Simulator, RecordsWhatThePartDoesNotHave) {
  Enable();
  Write(0x004, {0x4F});
  Write(0x001, {12 << 3});
  Write(0x064, {1});
  Write(0x2FF, {0, 0});
  board_.AddSpiChip("fast", "LP5860", "spi");
  EXPECT_FALSE(
      board_.OpenSpi("spi", 12'000'001)->Transfer(Message{0, 0}, {}, SpiDevice::kFullSpeed));
  EXPECT_THAT(ViolatedRules(),
              ElementsAre(Rule::kUndefinedCurrent, Rule::kLineCount, Rule::kNotWritable,
                          Rule::kPageCrossed, Rule::kClockTooFast));
}

}  // namespace
}  // namespace dotlight::hal::sim
