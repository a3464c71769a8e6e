#include "hal/chip/write_plan.h"

#include <gmock/gmock.h>

#include "hal/chip/link.h"
#include "hal/sim/manual_clock.h"
#include "tests/support/property.h"
#include "tests/support/tap.h"

namespace dotlight::hal {
namespace {

using test::Message;
using testing::ElementsAre;

/// Tries every set of registers that includes the dirty ones, and returns the lowest cost. The unit
/// of cost is the wire time of one register.
std::size_t CheapestByBruteForce(unsigned dirty, unsigned size, RunCosts costs) {
  std::size_t cheapest = SIZE_MAX;
  for (unsigned sent = 0; sent < 1U << size; ++sent) {
    const auto runs = static_cast<std::size_t>(std::popcount(sent & ~(sent << 1)));
    if ((dirty & ~sent) != 0 || runs > costs.max_runs) continue;
    cheapest = std::min(
        cheapest, static_cast<std::size_t>(std::popcount(sent)) + runs * costs.max_joined_gap);
  }
  return cheapest;
}

TEST(WritePlan, IsAsQuickAsBruteForceFinds) {
  test::Property([] {
    constexpr unsigned kSize = 16;
    // The AND of two random masks makes about a quarter of the registers dirty, which leaves gaps.
    const unsigned first_mask = test::Any(0U, 0xFFFFU);
    const unsigned bits = first_mask & test::Any(0U, 0xFFFFU);
    const RunCosts costs{test::Any<std::size_t>(0, 3), test::Any<std::size_t>(1, 5)};
    std::array<bool, kSize> dirty{};
    for (unsigned at = 0; at < kSize; ++at) dirty[at] = (bits >> at & 1) != 0;

    const WritePlan plan(dirty, 100, costs);
    unsigned sent = 0;
    std::size_t cost = 0;
    for (const Range run : plan.runs()) {
      sent |= ((1U << run.size) - 1) << (run.first - 100);
      cost += run.size + costs.max_joined_gap;
    }
    RC_ASSERT((bits & ~sent) == 0U);
    RC_ASSERT(plan.runs().size() <= costs.max_runs);
    RC_ASSERT(cost == CheapestByBruteForce(bits, kSize, costs));
  });
}

class LinkWrites : public testing::Test {
 protected:
  LinkWrites() {
    board_.AddI2cBus("i2c", 1'000'000);
    board_.AddI2cChip("a", "LP5860", "i2c", 0);
    clock_.SleepFor(std::chrono::milliseconds(1));
    values_.fill(7);
  }

  /// Writes the PWM registers at these offsets, and returns the messages that were sent.
  std::vector<Message> Sent(Link& link, const std::vector<std::size_t>& offsets) {
    std::array<bool, 396> dirty{};
    for (const std::size_t offset : offsets) dirty[offset] = true;
    EXPECT_FALSE(link.Write(0x200, values_, dirty));
    return std::exchange(traffic_.sent, {});
  }

  std::unique_ptr<test::Tap> MakeTap() { return std::make_unique<test::Tap>(board_, traffic_); }

 private:
  sim::ManualClock clock_;
  sim::Board board_{clock_};
  test::Traffic traffic_;
  std::array<std::uint8_t, 396> values_{};
};

// The headers are those of the LP5866T datasheet, 7.5.2.2 and 7.5.3.2.
TEST_F(LinkWrites, OnI2cTwoRegistersAreQuickerThanAHeaderAndPagesAreKeptApart) {
  const auto link = MakeI2cLink(MakeTap(), 0x40);
  EXPECT_THAT(Sent(*link, {0, 3, 7, 255, 256}),
              ElementsAre(Message{0x42, 0x00, 7, 7, 7, 7}, Message{0x42, 0x07, 7},
                          Message{0x42, 0xFF, 7}, Message{0x43, 0x00, 7}));
  EXPECT_THAT(Sent(*link, {}), ElementsAre());
}

TEST_F(LinkWrites, OnSpiTheGapBetweenSelectsCountsToo) {
  const auto link = MakeSpiLink(MakeTap(), 12'000'000);
  EXPECT_THAT(Sent(*link, {0, 18, 37}),
              ElementsAre(test::Repeat({0x80, 0x20}, 19, 7), Message{0x89, 0x60, 7}));
}

}  // namespace
}  // namespace dotlight::hal
