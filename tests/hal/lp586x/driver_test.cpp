// The expected bytes are worked out from the LP5866T datasheet: tables 7-6 and 7-7 for the headers,
// and section 7.6 for the registers. The LP5867's columns are from its own register map.

#include "hal/lp586x/driver.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <vector>

#include "hal/sim/board.h"
#include "hal/sim/manual_clock.h"
#include "tests/support/tap.h"

namespace dotlight::hal::lp586x {
namespace {

using test::Message;
using test::Repeat;
using test::Settle;
using test::Show;
using test::Tap;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

class Lp586xDriver : public testing::Test {
 protected:
  Lp586xDriver() {
    board_.AddI2cBus("i2c", 1'000'000);
    board_.WireVsync(LineId{});
  }

  static Settings MakeSettings(std::string_view name, RefreshMode mode,
                               PerGroup<std::uint32_t> limits = {10'000, 10'000, 10'000}) {
    const Part* part = FindPart(name);
    Settings settings(*part, part->lines, mode);
    settings.current = ChooseCurrent(*part, limits);
    return settings;
  }

  Driver OnSpi(const Settings& settings) {
    board_.AddSpiChip("chip", settings.part->name, "spi");
    return {settings, MakeSpiLink(std::make_unique<Tap>(board_, traffic_), kMaxSpiHz), clock_};
  }

  Driver OnI2c(const Settings& settings, unsigned pins) {
    board_.AddI2cChip("chip", settings.part->name, "i2c", pins);
    return {settings, MakeI2cLink(std::make_shared<Tap>(board_, traffic_), I2cAddress(pins)),
            clock_};
  }

  void Start(Driver& driver) {
    ASSERT_FALSE(Settle(driver, clock_));
    Show(driver, {});
    traffic_.sent.clear();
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
  test::Traffic traffic_;
};

TEST_F(Lp586xDriver, StartsTheDatasheetsExampleInTheOrderThatAppliesTheCurrent) {
  Driver driver = OnSpi(MakeSettings("LP5866T", RefreshMode::kVsync16, {100'000, 90'000, 80'000}));
  ASSERT_FALSE(Settle(driver, clock_));
  EXPECT_THAT(traffic_.sent,
              ElementsAre(Message{0x00, 0x20, 0x01},  // Chip_EN = 1
                          Message{0x2A, 0x60, 0xFF},  // reset, at 0A9h
                          Message{0x00, 0x20, 0x01},
                          Message{0x00, 0x60, 0x36, 0x00, 0x00, 0x4D},  // 6 lines; MC = 6
                          Message{0x00, 0x20, 0x00}, Message{0x00, 0x20, 0x01},
                          // Brightness at 005h, and colour currents at 009h.
                          Message{0x01, 0x60, 255, 255, 255, 255, 127, 114, 101},
                          Repeat({0x00, 0x00}, 12, 0),  // read 000h to 00Bh
                          Repeat({0x00, 0x00}, 12, 0),  // and again, to confirm the first read
                          Repeat({0x03, 0x20}, 30, 0),  // no groups, at 00Ch
                          Message{0x10, 0xE0, 255, 255, 3,   255, 255, 3,   255, 255, 3,
                                  255,  255,  3,   255, 255, 3,   255, 255, 3},  // all on, at 043h
                          Repeat({0x40, 0x20}, 108, 0xFF)));  // dot currents, at 100h
  const std::vector<double> peaks = Pulse().peak_ma;
  EXPECT_THAT(std::vector(peaks.end() - 3, peaks.end()),
              ElementsAre(100, DoubleNear(89.76, 0.01), DoubleNear(79.53, 0.01)));
}

/// The parameters are the index of a part, the number of a refresh mode, and whether the bus is
/// SPI.
class Lp586xPart : public Lp586xDriver,
                   public testing::WithParamInterface<std::tuple<std::size_t, std::size_t, bool>> {
};

INSTANTIATE_TEST_SUITE_P(All, Lp586xPart,
                         testing::Combine(testing::Range<std::size_t>(0, Parts().size()),
                                          testing::Values(1, 2, 3), testing::Bool()));

TEST_P(Lp586xPart, ShowsEveryDot) {
  constexpr std::array kModes{RefreshMode::kImmediate8, RefreshMode::kVsync8,
                              RefreshMode::kVsync16};
  const auto [part, mode, spi] = GetParam();
  const Settings settings = MakeSettings(Parts()[part].name, kModes[mode - 1]);
  Driver driver = spi ? OnSpi(settings) : OnI2c(settings, 2);
  Start(driver);
  std::vector<std::uint16_t> levels(settings.dot_count());
  for (std::size_t dot = 0; dot < levels.size(); ++dot) {
    levels[dot] = static_cast<std::uint16_t>((dot + 1) * (mode == 3 ? 331 : 1));
  }
  Show(driver, levels);
  EXPECT_EQ(board_.Observe().chips.back().levels == levels, mode == 1);

  const sim::ChipReport chip = Pulse();
  EXPECT_EQ(chip.mode, mode);
  EXPECT_EQ(chip.levels, levels);
  EXPECT_THAT(chip.peak_ma, Each(testing::AllOf(testing::Gt(9.9), testing::Le(10))));
}

TEST_F(Lp586xDriver, SplitsI2cWritesAtRegisterPages) {
  Driver driver = OnI2c(MakeSettings("LP5860", RefreshMode::kVsync16), 1);
  Start(driver);
  Show(driver, std::vector<std::uint16_t>(198, 0x7777));
  EXPECT_THAT(traffic_.sent,
              ElementsAre(Repeat({0x46, 0x00}, 256, 0x77), Repeat({0x47, 0x00}, 140, 0x77)));
}

TEST_F(Lp586xDriver, SendsOnlyWholeDotsThatChangedLowByteFirst) {
  Driver driver = OnSpi(MakeSettings("LP5860", RefreshMode::kVsync16));
  Start(driver);
  std::vector<std::uint16_t> levels(198);
  for (const unsigned level : {0x1234U, 0x1234U, 0x5634U, 0x5678U}) {
    levels[197] = static_cast<std::uint16_t>(level);  // L10-CS17, at 38Ah
    Show(driver, levels);
  }
  EXPECT_THAT(traffic_.sent,
              ElementsAre(Message{0xE2, 0xA0, 0x34, 0x12}, Message{0xE2, 0xA0, 0x34, 0x56},
                          Message{0xE2, 0xA0, 0x78, 0x56}));
}

TEST_F(Lp586xDriver, SpreadsTheLp5867sSinksOverItsSparseColumns) {
  Driver driver = OnSpi(MakeSettings("LP5867", RefreshMode::kVsync8));
  Start(driver);
  std::vector<std::uint16_t> levels{1, 2, 3, 4, 5, 6, 7};
  levels.resize(42);
  Show(driver, levels);
  EXPECT_THAT(traffic_.sent, ElementsAre(Message{0x80, 0x20, 1, 2, 0, 0, 0, 0, 0, 0, 3,
                                                 4,    0,    0, 0, 0, 0, 0, 5, 6, 7}));
}

TEST_F(Lp586xDriver, StartsAChipThatWasLeftLitWithoutChangingItsCurrentWhileLit) {
  Driver driver = OnSpi(MakeSettings("LP5860", RefreshMode::kVsync16));
  Start(driver);
  Show(driver, std::vector<std::uint16_t>(198, 0xFFFF));
  Pulse();
  Driver new_driver(MakeSettings("LP5860", RefreshMode::kVsync8, {3'000, 3'000, 3'000}),
                    MakeSpiLink(board_.OpenSpi("spi", kMaxSpiHz), kMaxSpiHz), clock_);
  ASSERT_FALSE(Settle(new_driver, clock_));
  EXPECT_THAT(Pulse().levels, Each(0));
  EXPECT_THAT(Pulse().peak_ma, Each(3));
}

TEST_F(Lp586xDriver, NoticesAnySettingThatReadsBackWrong) {
  Driver driver = OnSpi(MakeSettings("LP5860", RefreshMode::kVsync16));
  for (const std::size_t address : {0U, 1U, 2U, 3U, 4U, 5U, 8U, 9U, 10U, 11U}) {
    traffic_.corrupted_byte = 2 + address;
    EXPECT_EQ(Settle(driver, clock_), MakeError(ChipError::kWrongReadBack)) << address;
  }
}

TEST_F(Lp586xDriver, NoticesAMissingChipOnEitherBus) {
  const Settings settings = MakeSettings("LP5860", RefreshMode::kVsync16);
  Driver spi(settings, MakeSpiLink(board_.OpenSpi("spi", kMaxSpiHz), kMaxSpiHz), clock_);
  Driver i2c(settings, MakeI2cLink(board_.OpenI2c("i2c"), 0x4C), clock_);
  EXPECT_EQ(Settle(spi, clock_), MakeError(ChipError::kNoAnswer));
  EXPECT_EQ(Settle(i2c, clock_), MakeError(ChipError::kNoAnswer));
}

TEST_F(Lp586xDriver, PutsEachTuningFieldAndGroupInItsBits) {
  Settings settings = MakeSettings("LP5866T", RefreshMode::kVsync16);
  Driver driver = OnI2c(settings, 0);
  for (const TuningField& field : settings.tuning.fields()) {
    settings.tuning[field].fill(static_cast<std::uint8_t>(field.choices.size() - 1));
  }
  settings.dots[17].group = 1;
  settings.dots[18 + 3].group = 3;
  driver.Apply(settings, 1);
  ASSERT_FALSE(Settle(driver, clock_));
  EXPECT_THAT(traffic_.sent, testing::Contains(Message{0x40, 0x01, 0x37, 0x0F, 0xFF, 0xF3}));
  EXPECT_THAT(traffic_.sent,
              testing::Contains(Repeat({0x40, 0x0C, 0, 0, 0, 0, 0x04, 0xC0}, 24, 0)));
}

TEST_F(Lp586xDriver, RepeatsALostTransferWithoutRestartingTheChip) {
  Driver driver = OnI2c(MakeSettings("LP5861", RefreshMode::kVsync8), 0);
  Start(driver);
  const std::vector<std::uint16_t> levels(18, 7);
  traffic_.failures = 1;
  Show(driver, levels);
  ASSERT_FALSE(Settle(driver, clock_));
  Show(driver, levels);
  EXPECT_EQ(Pulse().levels, levels);
  EXPECT_EQ(driver.health().failures, 1);
  EXPECT_EQ(driver.health().recoveries, 0);

  traffic_.failures = 2;
  ASSERT_FALSE(Settle(driver, clock_));  // This runs a routine check.
  EXPECT_EQ(Pulse().levels, levels);

  traffic_.failures = 3;
  for (int frame = 0; frame < 3; ++frame) Show(driver, std::vector<std::uint16_t>(18, 8));
  EXPECT_EQ(driver.health().state, ChipState::kOffline);
}

TEST(SpiLink, ReadsAt4MHzAtMostAndWritesAtFullSpeed) {
  sim::ManualClock clock;
  sim::Board board(clock);
  const auto time_of = [&](std::uint32_t speed_hz, bool read) {
    const auto link = MakeSpiLink(board.OpenSpi("spi", speed_hz), speed_hz);
    std::array<std::uint8_t, 1> value{};
    const TimePoint start = clock.Now();
    EXPECT_FALSE(read ? link->Read(0, value) : link->Write(0, value, std::array{true}));
    return (clock.Now() - start).count();
  };
  // Two bytes of header and one of data take 24 clocks.
  EXPECT_EQ(time_of(12'000'000, false), 2000);
  EXPECT_EQ(time_of(12'000'000, true), 6000);
  EXPECT_EQ(time_of(1'000'000, true), 24'000);
}

}  // namespace
}  // namespace dotlight::hal::lp586x
