#include "server/engine/engine.h"

#include <gmock/gmock.h>

#include <condition_variable>
#include <functional>

#include "hal/sim/manual_clock.h"
#include "server/daemon/simulation.h"
#include "tests/support/allocations.h"
#include "tests/support/configs.h"

namespace dotlight::engine {
namespace {

using namespace std::chrono_literals;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr const char* kTwoChipsOnI2c = R"(
version: 1
frame_rate: 100
vsync: {chip: gpiochip0, line: 25}
color: {gamma: 1}
buses:
  - type: i2c
    device: /dev/i2c-1
    speed_hz: 1000000
    chips:
      - {name: a, part: LP5860, address: 0, max_current_ma: 5}
      - {name: b, part: LP5860, address: 1, max_current_ma: 5, depth: 8, layout: {x: 6}}
)";

/// Lets a test act whenever anything sleeps.
class HookedClock final : public hal::sim::ManualClock {
 public:
  void SleepUntil(TimePoint deadline) override {
    if (on_sleep) on_sleep(deadline - Now());
    ManualClock::SleepUntil(deadline);
  }

  std::function<void(Duration)> on_sleep;
};

class EngineOnSimulator : public testing::Test {
 protected:
  void Wire(const std::string& yaml) {
    config_ = test::MustLoad(yaml);
    daemon::WireUp(config_, board_);
  }

  void Start(const std::string& yaml) {
    Wire(yaml);
    engine_ = std::make_unique<Engine>(config_, board_, clock_);
    source_ = engine_->sources().Open("test");
  }

  void Send(std::uint8_t value) {
    source_->Publish(std::vector(3 * config_.canvas.area(), value), 100, 3600s);
  }

  const Snapshot& Run(int frames = 1) {
    for (int frame = 0; frame < frames; ++frame) engine_->RunFrame();
    return engine_->ReadSnapshot();
  }

  hal::sim::ChipReport Chip(std::size_t index) { return board_.Observe().chips[index]; }

  void TearDown() override {
    clock_.on_sleep = nullptr;
    source_.reset();
    engine_.reset();
    EXPECT_FALSE(board_.Observe().vsync_high);
    for (const hal::sim::ChipReport& chip : board_.Observe().chips) {
      EXPECT_THAT(chip.violations, IsEmpty());
      EXPECT_THAT(chip.levels, Each(0));
      EXPECT_FALSE(chip.enabled);
    }
  }

  config::Config config_;
  HookedClock clock_;
  hal::sim::Board board_{clock_};
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Source> source_;
};

TEST_F(EngineOnSimulator, VsyncRisesOnTheTickHoweverManyBytesChanged) {
  Start(kTwoChipsOnI2c);
  const TimePoint first = Run().latched_at;
  for (int frame = 1; frame <= 300; ++frame) {
    if (frame % 3 == 0) Send(static_cast<std::uint8_t>(frame));
    ASSERT_EQ(Run().latched_at, first + frame * 10ms);
  }
  EXPECT_EQ(Chip(0).latches, 301);
  EXPECT_EQ(Chip(1).latches, 301);
}

TEST_F(EngineOnSimulator, Holds120HzOnABusThatIsNearlyFull) {
  std::string yaml =
      "version: 1\nframe_rate: 120\nvsync: {chip: g, line: 1}\nidle: {effect: plasma}\n"
      "buses:\n- {type: i2c, device: d, speed_hz: 1000000, chips: [";
  for (const char* address : {"0", "1", "2", "3"}) {
    yaml += std::string("{part: LP5860, depth: 8, max_current_ma: 5, address: ") + address + "},";
  }
  Start(yaml + "]}");
  const TimePoint first = Run().latched_at;
  const Snapshot& last = Run(1200);
  EXPECT_EQ(last.latched_at, first + 10s);
  EXPECT_EQ(last.counts.late + last.counts.skipped, 0);
}

TEST_F(EngineOnSimulator, NoChipShowsAFrameBeforeAllDo) {
  Start(kTwoChipsOnI2c);
  int looks = 0;
  clock_.on_sleep = [&](Duration /*sleep*/) {
    ++looks;
    EXPECT_EQ(Chip(0).levels[0], 257 * Chip(1).levels[197]);
  };
  Send(9);
  Run();
  EXPECT_GE(looks, 5);
  EXPECT_THAT(Chip(1).levels, Each(9));
}

TEST_F(EngineOnSimulator, AStalledBusCostsCountedFramesAndNoBurstFollows) {
  Start(kTwoChipsOnI2c);
  const TimePoint first = Run().latched_at;
  Send(1);
  clock_.on_sleep = [&, sleeps = 0](Duration /*sleep*/) mutable {
    if (++sleeps == 2) clock_.ManualClock::SleepUntil(first + 51ms);
  };
  EXPECT_EQ(Run().counts.late, 1);
  const Snapshot& next = Run();
  EXPECT_EQ(next.latched_at, first + 60ms);
  EXPECT_EQ(next.counts.skipped, 4);
  EXPECT_EQ(Run().latched_at, first + 70ms);
}

TEST_F(EngineOnSimulator, BusesAreWrittenSideBySide) {
  Start(test::OneChip("part: LP5860, max_current_ma: 5",
                      "  - {type: i2c, device: d, speed_hz: 1000000, chips: [{part: LP5861, "
                      "max_current_ma: 5}]}"));
  // Each bus's transfer waits here for the other's.
  std::mutex mutex;
  std::condition_variable arrived;
  int transfers = 0;
  const auto test_thread = std::this_thread::get_id();
  clock_.on_sleep = [&](Duration /*sleep*/) {
    if (std::this_thread::get_id() == test_thread) return;
    std::unique_lock lock(mutex);
    ++transfers;
    arrived.notify_all();
    EXPECT_TRUE(arrived.wait_for(lock, 10s, [&] { return transfers == 2; }));
  };
  Send(255);
  Run();
  EXPECT_EQ(transfers, 2);
}

TEST_F(EngineOnSimulator, ReceiptsSayWhenAFrameWasFirstLatched) {
  Start(kTwoChipsOnI2c);
  Run(2);
  Send(1);
  const TimePoint latched_at = Run().latched_at;
  const Receipt& receipt = Run(5).receipts[source_->slot()];
  EXPECT_EQ(receipt.id, (FrameId{source_->id(), 1}));
  EXPECT_TRUE(receipt.shown);
  EXPECT_EQ(receipt.frame_number, 3);
  EXPECT_EQ(receipt.latched_at, latched_at);
}

TEST_F(EngineOnSimulator, TheFramePathDoesNotAllocate) {
  Start(kTwoChipsOnI2c);
  const std::uint64_t before = test::Allocations();
  for (const effects::Effect* effect : effects::AllEffects()) {
    engine_->SetEffect(*effect);
    Run(5);
  }
  EXPECT_EQ(test::Allocations(), before);

  Send(1);
  board_.SetPower("b", false);
  const std::uint64_t after_sending = test::Allocations();
  EXPECT_GT(after_sending, before);
  Run(150);
  EXPECT_EQ(test::Allocations(), after_sending);
}

TEST_F(EngineOnSimulator, AChipThatFailsIsReportedAndSetUpAgain) {
  Start(kTwoChipsOnI2c);
  board_.SetPower("a", false);
  Send(3);
  EXPECT_EQ(Run(200).health.chips[0].error, hal::MakeError(hal::ChipError::kNoAnswer));
  EXPECT_THAT(Chip(1).levels, Each(3));

  board_.SetPower("a", true);
  EXPECT_FALSE(Run(110).health.chips[0].error);
  EXPECT_THAT(Chip(0).levels, Each(3 * 257));
  EXPECT_THAT(Chip(0).peak_ma, Each(5));
}

TEST_F(EngineOnSimulator, WithoutVsyncChipsShowFramesAsTheyAreWritten) {
  Start(
      "version: 1\ncolor: {gamma: 1}\nenable: {chip: g, line: 1}\n"
      "buses: [{type: spi, chips: [{part: LP5866, device: d, max_current_ma: 5}]}]");
  Send(200);
  Run();
  EXPECT_EQ(Chip(0).mode, 1);
  EXPECT_THAT(Chip(0).levels, Each(200));
}

TEST_F(EngineOnSimulator, AChipMissingAtStartIsNamedAndTheOthersAreLeftDark) {
  Wire(kTwoChipsOnI2c);
  board_.SetPower("b", false);
  EXPECT_THAT(
      [&] { const Engine engine(config_, board_, clock_); },
      testing::ThrowsMessage<std::runtime_error>(HasSubstr(
          "cannot start chip 'b' (LP5860) at 0x44 on /dev/i2c-1: the chip does not answer")));
}

}  // namespace
}  // namespace dotlight::engine
