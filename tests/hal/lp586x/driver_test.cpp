// The expected bytes are worked out from the LP5866T datasheet: tables 7-6 and 7-7 for the headers,
// and section 7.6 for the registers. The LP5867's columns are from its own register map.

#include "hal/lp586x/driver.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <vector>

#include "hal/sim/board.h"
#include "hal/sim/manual_clock.h"

namespace dotlight::hal::lp586x {
namespace {

using Message = std::vector<std::uint8_t>;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

Message Repeat(Message header, std::size_t count, std::uint8_t value) {
  header.insert(header.end(), count, value);
  return header;
}

/// Records what is sent to a simulated chip, with the address in front on I²C, and can spoil reads.
class Tap final : public SpiDevice, public I2cBus {
 public:
  Tap(sim::Board& board, std::vector<Message>& sent, const std::size_t& spoiled)
      : spi_(board.OpenSpi("spi", 12'000'000)),
        i2c_(board.OpenI2c("i2c")),
        sent_(sent),
        spoiled_(spoiled) {}

  std::error_code Transfer(Bytes out, MutableBytes in) override {
    sent_.emplace_back(out.begin(), out.end());
    const std::error_code error = spi_->Transfer(out, in);
    if (spoiled_ < in.size()) in[spoiled_] ^= 0x03;
    return error;
  }

  std::error_code Transfer(std::uint8_t address, Bytes out, MutableBytes in) override {
    Message& message = sent_.emplace_back(1, address);
    message.insert(message.end(), out.begin(), out.end());
    return i2c_->Transfer(address, out, in);
  }

 private:
  std::unique_ptr<SpiDevice> spi_;
  std::unique_ptr<I2cBus> i2c_;
  std::vector<Message>& sent_;
  const std::size_t& spoiled_;
};

class Lp586xDriver : public testing::Test {
 protected:
  Lp586xDriver() {
    board_.AddI2cBus("i2c", 1'000'000);
    board_.WireVsync({});
  }

  static Settings For(std::string_view name, RefreshMode mode,
                      PerGroup<std::uint32_t> limits = {10'000, 10'000, 10'000}) {
    const Part* part = FindPart(name);
    return {part, part->lines, mode, ChooseCurrent(*part, limits)};
  }

  Driver OnSpi(const Settings& settings) {
    board_.AddSpiChip("chip", settings.part->name, "spi");
    return {settings, MakeSpiLink(std::make_unique<Tap>(board_, sent_, spoiled_)), clock_};
  }

  Driver OnI2c(const Settings& settings, unsigned pins) {
    board_.AddI2cChip("chip", settings.part->name, "i2c", pins);
    return {settings, MakeI2cLink(std::make_shared<Tap>(board_, sent_, spoiled_), pins), clock_};
  }

  void Start(Driver& driver) {
    ASSERT_FALSE(driver.Start());
    sent_.clear();
  }

  sim::ChipReport Pulse() {
    const auto line = board_.OpenLine({});
    EXPECT_FALSE(line->Set(true));
    clock_.SleepFor(std::chrono::microseconds(200));
    EXPECT_FALSE(line->Set(false));
    return board_.Observe().chips.back();
  }

  void TearDown() override {
    for (const auto& chip : board_.Observe().chips) EXPECT_THAT(chip.violations, IsEmpty());
  }

  sim::ManualClock clock_;
  sim::Board board_{clock_};
  std::vector<Message> sent_;
  std::size_t spoiled_ = SIZE_MAX;
};

TEST_F(Lp586xDriver, StartsTheDatasheetsExampleInTheOrderThatAppliesTheCurrent) {
  Driver driver = OnSpi(For("LP5866T", RefreshMode::kVsync16, {100'000, 90'000, 80'000}));
  ASSERT_FALSE(driver.Start());
  EXPECT_THAT(sent_, ElementsAre(Message{0x00, 0x20, 0x01},  // Chip_EN = 1
                                 Message{0x2A, 0x60, 0xFF},  // reset, at 0A9h
                                 Message{0x00, 0x20, 0x01},
                                 Message{0x00, 0x60, 0x36, 0x00, 0x00, 0x4D},  // 6 lines; MC = 6
                                 Message{0x00, 0x20, 0x00}, Message{0x00, 0x20, 0x01},
                                 Message{0x02, 0x60, 127, 114, 101},  // colour currents, at 009h
                                 Repeat({0x00, 0x00}, 12, 0),         // read 000h to 00Bh
                                 Repeat({0x40, 0x20}, 108, 0xFF),     // dot currents, at 100h
                                 Repeat({0x80, 0x20}, 216, 0)));      // PWM, at 200h
  const std::vector<double> peaks = Pulse().peak_ma;
  EXPECT_THAT(std::vector(peaks.end() - 3, peaks.end()),
              ElementsAre(100, DoubleNear(89.76, 0.01), DoubleNear(79.53, 0.01)));
}

TEST_F(Lp586xDriver, EveryPartShowsEveryDotInEveryModeOnBothBuses) {
  for (const Part& part : Parts()) {
    for (const auto& [mode, number] : {std::pair(RefreshMode::kImmediate8, 1),
                                       {RefreshMode::kVsync8, 2},
                                       {RefreshMode::kVsync16, 3}}) {
      for (const bool spi : {true, false}) {
        SCOPED_TRACE(testing::Message() << part.name << " mode " << number << " spi " << spi);
        const Settings settings = For(part.name, mode);
        Driver driver = spi ? OnSpi(settings) : OnI2c(settings, 2);
        Start(driver);
        std::vector<std::uint16_t> levels(settings.dots());
        for (std::size_t dot = 0; dot < levels.size(); ++dot) {
          levels[dot] = static_cast<std::uint16_t>((dot + 1) * (number == 3 ? 331 : 1));
        }
        ASSERT_FALSE(driver.Write(levels));
        EXPECT_EQ(board_.Observe().chips.back().levels == levels, number == 1);

        const sim::ChipReport chip = Pulse();
        EXPECT_EQ(chip.mode, number);
        EXPECT_EQ(chip.levels, levels);
        EXPECT_THAT(chip.peak_ma, Each(testing::AllOf(testing::Gt(9.9), testing::Le(10))));
      }
    }
  }
}

TEST_F(Lp586xDriver, SplitsI2cWritesAtRegisterPages) {
  Driver driver = OnI2c(For("LP5860", RefreshMode::kVsync16), 1);
  Start(driver);
  ASSERT_FALSE(driver.Write(std::vector<std::uint16_t>(198, 0x7777)));
  EXPECT_THAT(sent_, ElementsAre(Repeat({0x46, 0x00}, 256, 0x77), Repeat({0x47, 0x00}, 140, 0x77)));
}

TEST_F(Lp586xDriver, SendsOnlyWholeDotsThatChangedLowByteFirst) {
  Driver driver = OnSpi(For("LP5860", RefreshMode::kVsync16));
  Start(driver);
  std::vector<std::uint16_t> levels(198);
  for (const unsigned level : {0x1234U, 0x1234U, 0x5634U, 0x5678U}) {
    levels[197] = static_cast<std::uint16_t>(level);  // L10-CS17, at 38Ah
    ASSERT_FALSE(driver.Write(levels));
  }
  EXPECT_THAT(sent_, ElementsAre(Message{0xE2, 0xA0, 0x34, 0x12}, Message{0xE2, 0xA0, 0x34, 0x56},
                                 Message{0xE2, 0xA0, 0x78, 0x56}));
}

TEST_F(Lp586xDriver, SpreadsTheLp5867sSinksOverItsSparseColumns) {
  Driver driver = OnSpi(For("LP5867", RefreshMode::kVsync8));
  Start(driver);
  std::vector<std::uint16_t> levels{1, 2, 3, 4, 5, 6, 7};
  levels.resize(42);
  ASSERT_FALSE(driver.Write(levels));
  EXPECT_THAT(sent_, ElementsAre(Message{0x80, 0x20, 1, 2, 0, 0, 0, 0, 0, 0, 3,
                                         4,    0,    0, 0, 0, 0, 0, 5, 6, 7}));
}

TEST_F(Lp586xDriver, StartsAChipThatWasLeftLitWithoutChangingItsCurrentWhileLit) {
  Driver driver = OnSpi(For("LP5860", RefreshMode::kVsync16));
  Start(driver);
  ASSERT_FALSE(driver.Write(std::vector<std::uint16_t>(198, 0xFFFF)));
  Pulse();
  Driver successor(For("LP5860", RefreshMode::kVsync8, {3'000, 3'000, 3'000}),
                   MakeSpiLink(board_.OpenSpi("spi", 12'000'000)), clock_);
  ASSERT_FALSE(successor.Start());
  EXPECT_THAT(Pulse().levels, Each(0));
  EXPECT_THAT(Pulse().peak_ma, Each(3));
}

TEST_F(Lp586xDriver, NoticesAnySettingThatReadsBackWrong) {
  Driver driver = OnSpi(For("LP5860", RefreshMode::kVsync16));
  for (const std::size_t address : {0U, 1U, 2U, 3U, 4U, 9U, 10U, 11U}) {
    spoiled_ = 2 + address;
    EXPECT_EQ(driver.Start(), MakeError(ChipError::kWrongReadBack)) << address;
  }
}

TEST_F(Lp586xDriver, NoticesAMissingChipOnEitherBus) {
  const Settings settings = For("LP5860", RefreshMode::kVsync16);
  EXPECT_EQ(Driver(settings, MakeSpiLink(board_.OpenSpi("spi", 12'000'000)), clock_).Start(),
            MakeError(ChipError::kNoAnswer));
  EXPECT_EQ(Driver(settings, MakeI2cLink(board_.OpenI2c("i2c"), 3), clock_).Start(),
            MakeError(ChipError::kNoAnswer));
}

}  // namespace
}  // namespace dotlight::hal::lp586x
