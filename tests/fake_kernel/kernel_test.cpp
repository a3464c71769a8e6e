// The end-to-end tests are valid only if the fake kernel refuses what a real Raspberry Pi refuses.

#include "tests/fake_kernel/kernel.h"

#include <gtest/gtest.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>

#include <vector>

#include "hal/sim/manual_clock.h"
#include "tests/fake_kernel/tear_check.h"

namespace dotlight::test {
namespace {

class FakeKernel : public testing::Test {
 protected:
  FakeKernel() {
    board_.AddI2cBus("i2c", 1'000'000);
    board_.AddI2cChip("chip", "LP5860", "i2c", 0);
    kernel_.AddI2c("i2c");
    kernel_.AddSpi("spi");
  }

  std::optional<int> Spi(std::size_t count, std::uint32_t size) {
    spi_ioc_transfer transfer{};
    transfer.tx_buf = reinterpret_cast<std::uintptr_t>(bytes_.data());
    transfer.len = size;
    transfer.cs_change = 1;
    std::vector transfers(count, transfer);
    transfers.back().cs_change = 0;
    return kernel_.Ioctl("spi", _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, count * sizeof transfer),
                         transfers.data());
  }

  std::optional<int> I2c(std::vector<i2c_msg> messages) {
    for (i2c_msg& message : messages) message.buf = bytes_.data();
    i2c_rdwr_ioctl_data data{messages.data(), static_cast<std::uint32_t>(messages.size())};
    return kernel_.Ioctl("i2c", I2C_RDWR, &data);
  }

  hal::sim::ManualClock clock_;
  hal::sim::Board board_{clock_};
  Kernel kernel_{board_};
  std::vector<std::uint8_t> bytes_ = std::vector<std::uint8_t>(10'000);
};

TEST_F(FakeKernel, SpiMessagesMustFitTheBufferAfterAlignment) {
  EXPECT_EQ(Spi(1, 4096), 4096);
  EXPECT_EQ(Spi(1, 4097), -EMSGSIZE);
  EXPECT_EQ(Spi(32, 3), 96);
  EXPECT_EQ(Spi(33, 3), -EMSGSIZE);
}

TEST_F(FakeKernel, I2cHasTheLimitsOfEveryPi) {
  const i2c_msg write{0x40, 0, 1, nullptr};
  const i2c_msg read{0x40, I2C_M_RD, 1, nullptr};
  EXPECT_EQ(I2c({write, read}), 2);
  EXPECT_EQ(I2c({read, write}), -EOPNOTSUPP);
  EXPECT_EQ(I2c({write, {0x41, 0, 1, nullptr}}), -EINVAL);
  EXPECT_EQ(I2c(std::vector(42, write)), 42);
  EXPECT_EQ(I2c(std::vector(43, write)), -EINVAL);
  EXPECT_EQ(I2c({{0x40, 0, 8193, nullptr}}), -EINVAL);
  EXPECT_EQ(I2c({{0x44, 0, 1, nullptr}}), -EREMOTEIO);
}

TEST_F(FakeKernel, ARefusedLongMessageTimesOutIfAnotherFollowsIt) {
  const auto time_of = [&](std::uint16_t length, int error) {
    const TimePoint start = clock_.Now();
    EXPECT_EQ(I2c({{0x44, 0, length, nullptr}, {0x44, 0, 1, nullptr}}), -error);
    return clock_.Now() - start;
  };
  EXPECT_LT(time_of(16, EREMOTEIO), std::chrono::milliseconds(1));
  EXPECT_GE(time_of(17, ETIMEDOUT), std::chrono::seconds(1));
  EXPECT_EQ(I2c({{0x44, 0, 200, nullptr}}), -EREMOTEIO);
}

/// Two chips, each with two bands of two dots.
class Tears : public testing::Test {
 protected:
  using Kind = hal::sim::Fault::Kind;

  bool Torn(std::vector<std::uint16_t> first, std::vector<std::uint16_t> second,
            int milliseconds = 0) {
    hal::sim::Report report;
    report.chips.resize(2);
    report.chips[0].name = "a";
    report.chips[0].levels = std::move(first);
    report.chips[1].name = "b";
    report.chips[1].levels = std::move(second);
    return !check_.OnPulse(report, TimePoint(std::chrono::milliseconds(milliseconds))).empty();
  }

  TearCheck check_{{{"a", "spi0", 4}, {"b", "spi1", 4}}, 2};
};

TEST_F(Tears, AreSeenWithinAChipAndBetweenTwo) {
  EXPECT_FALSE(Torn({1, 1, 2, 2, 7}, {1, 1, 2, 2, 8}));
  EXPECT_TRUE(Torn({1, 1, 2, 3}, {1, 1, 2, 3}));
  EXPECT_TRUE(Torn({1, 1, 2, 2}, {0, 0, 0, 0}));
  check_.OnFault("b", Kind::kUnplug, {});
  EXPECT_TRUE(Torn({1, 1, 2, 2}, {1, 1, 3, 3}));
  EXPECT_FALSE(Torn({1, 1, 2, 2}, {0, 0, 0, 0}));
}

TEST_F(Tears, AHangExcusesAChipOnlyAfter250MsAndUntilItIsWholeAgain) {
  check_.OnFault("b", Kind::kHangBus, {});
  EXPECT_TRUE(Torn({2, 2, 2, 2}, {1, 1, 1, 1}, 249));
  EXPECT_FALSE(Torn({2, 2, 2, 2}, {1, 1, 1, 1}, 250));
  check_.OnFault("b", Kind::kFreeBus, TimePoint(std::chrono::seconds(1)));
  for (int frame = 1; frame <= 8; ++frame)
    EXPECT_FALSE(Torn({2, 2, 2, 2}, {2, 2, 2, 2}, 1000 + frame));
  EXPECT_TRUE(Torn({2, 2, 2, 2}, {1, 1, 1, 1}, 1009));
  EXPECT_EQ(check_.longest_recovery(), std::chrono::milliseconds(8));
}

}  // namespace
}  // namespace dotlight::test
