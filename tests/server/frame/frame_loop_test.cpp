#include "server/frame/frame_loop.h"

#include <gmock/gmock.h>

#include <condition_variable>
#include <functional>

#include "tests/support/allocations.h"
#include "tests/support/rig.h"
#include "tests/support/visuals.h"

namespace dotlight::frame {
namespace {

using namespace std::chrono_literals;
using test::Rig;
using testing::Each;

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

TEST(FrameLoop, VsyncRisesOnTheTickHoweverManyBytesChanged) {
  Rig rig(kTwoChipsOnI2c);
  const TimePoint first = rig.Run().latched_at;
  for (int frame = 1; frame <= 300; ++frame) {
    if (frame % 3 == 0) rig.Send(static_cast<std::uint8_t>(frame));
    ASSERT_EQ(rig.Run().latched_at, first + frame * 10ms);
  }
  EXPECT_EQ(rig.Chip(0).latches, 301);
  EXPECT_EQ(rig.Chip(1).latches, 301);
}

TEST(FrameLoop, Holds120HzOnABusThatIsNearlyFull) {
  std::string yaml =
      "version: 1\nframe_rate: 120\nvsync: {chip: g, line: 1}\nidle: {effect: plasma}\n"
      "buses:\n- {type: i2c, device: d, speed_hz: 1000000, chips: [";
  for (const char* address : {"0", "1", "2", "3"}) {
    yaml += std::string("{part: LP5860, depth: 8, max_current_ma: 5, address: ") + address + "},";
  }
  Rig rig(yaml + "]}");
  const TimePoint first = rig.Run().latched_at;
  const Snapshot& last = rig.Run(1200);
  EXPECT_EQ(last.latched_at, first + 10s);
  EXPECT_EQ(last.counts.late + last.counts.skipped, 0);
}

TEST(FrameLoop, NoChipShowsAFrameBeforeAllDo) {
  Rig rig(kTwoChipsOnI2c);
  int checks = 0;
  rig.clock.on_sleep = [&]() {
    ++checks;
    EXPECT_EQ(rig.Chip(0).levels[0], 257 * rig.Chip(1).levels[197]);
  };
  rig.Send(9);
  rig.Run();
  EXPECT_GE(checks, 5);
  EXPECT_THAT(rig.Chip(1).levels, Each(9));
}

TEST(FrameLoop, AStalledBusCostsCountedFramesAndNoBurstFollows) {
  Rig rig(kTwoChipsOnI2c);
  const TimePoint first = rig.Run().latched_at;
  rig.Send(1);
  rig.clock.on_sleep = [&, sleeps = 0]() mutable {
    if (++sleeps == 2) rig.clock.ManualClock::SleepUntil(first + 51ms);
  };
  EXPECT_EQ(rig.Run().counts.late, 1);
  const Snapshot& next = rig.Run();
  EXPECT_EQ(next.latched_at, first + 60ms);
  EXPECT_EQ(next.counts.skipped, 4);
  EXPECT_EQ(rig.Run().latched_at, first + 70ms);
}

TEST(FrameLoop, BusesAreWrittenInParallel) {
  Rig rig(test::OneChip("part: LP5860, max_current_ma: 5",
                        "  - {type: i2c, device: d, speed_hz: 1000000, chips: [{part: LP5861, "
                        "max_current_ma: 5}]}"));
  // Each bus's transfer waits here for the other's.
  std::mutex mutex;
  std::condition_variable arrived;
  int transfers = 0;
  const auto test_thread = std::this_thread::get_id();
  rig.clock.on_sleep = [&]() {
    if (std::this_thread::get_id() == test_thread) return;
    std::unique_lock lock(mutex);
    ++transfers;
    arrived.notify_all();
    EXPECT_TRUE(arrived.wait_for(lock, 10s, [&] { return transfers == 2; }));
  };
  rig.Send(255);
  rig.Run();
  EXPECT_EQ(transfers, 2);
}

TEST(FrameLoop, TheSnapshotSaysWhenAFrameWasFirstLatched) {
  Rig rig(kTwoChipsOnI2c);
  rig.Run(2);
  rig.Send(1);
  const TimePoint latched_at = rig.Run().latched_at;
  const LatchedFrame& latched = rig.Run(5).latched_frames[rig.source->slot()];
  EXPECT_EQ(latched.id, (render::FrameId{rig.source->id(), 1}));
  EXPECT_TRUE(latched.shown);
  EXPECT_EQ(latched.frame_number, 3);
  EXPECT_EQ(latched.latched_at, latched_at);
}

TEST(FrameLoop, TheFramePathDoesNotAllocate) {
  Rig rig(kTwoChipsOnI2c);
  const effects::Rect whole{0, 0, rig.config.canvas};
  std::uint64_t before = 0;
  render::ActiveScene active;
  for (const std::string_view name : effects::EffectNames()) {
    active = {{{whole, test::Builtin(name)}, {whole, nullptr}}, active.scene, rig.clock.Now(), 1s};
    rig.loop->SetScene(active);
    before = test::Allocations();
    rig.Run(5);
    EXPECT_EQ(test::Allocations(), before) << name;
  }

  rig.Send(1);
  rig.Inject(1, {hal::sim::Fault::Kind::kUnplug});
  const std::uint64_t after_sending = test::Allocations();
  EXPECT_GT(after_sending, before);
  rig.Run(150);
  EXPECT_EQ(test::Allocations(), after_sending);
}

/// Puts both chips in standby with no source live, and returns once the loop has begun to rest.
void EnterStandby(Rig& rig) {
  for (const std::size_t chip : {0U, 1U})
    rig.Edit(chip, [](config::ChipSettings& settings) { settings->standby = true; });
  rig.Run(10);
}

TEST(FrameLoop, RestsWhileEveryChipIsInStandbyAndWakesAtOnce) {
  Rig rig(kTwoChipsOnI2c + std::string("idle: {effect: solid}"));
  EnterStandby(rig);
  const std::uint64_t pulses = rig.Chip().latches;
  const TimePoint start = rig.Run().latched_at;
  EXPECT_GE(rig.Run(8).latched_at - start, 2s);
  EXPECT_EQ(rig.Chip().latches, pulses);

  const TimePoint woken_at = rig.clock.Now() + 10ms;
  rig.clock.timed_action = {
      woken_at,
      [&] { rig.Edit(0, [](config::ChipSettings& settings) { settings->standby = false; }); }};
  EXPECT_TRUE(rig.RunUntil(1s, [&](const Snapshot&) { return rig.Chip().levels[0] > 0; }));
  EXPECT_LT(rig.clock.Now() - woken_at, 60ms);
  EXPECT_EQ(rig.Run(10).counts.skipped, 0);
}

TEST(FrameLoop, DoesNotRestWhileASourceIsLiveOrAStreamIsOpen) {
  for (const bool stream : {false, true}) {
    Rig rig(kTwoChipsOnI2c);
    EnterStandby(rig);
    if (stream) rig.loop->WantEverySnapshot(true);
    if (!stream) rig.Send(1);
    const TimePoint start = rig.Run(3).latched_at;
    EXPECT_EQ(rig.Run(10).latched_at - start, 100ms);
  }
}

TEST(FrameLoop, WithoutVsyncChipsShowFramesAsTheyAreWritten) {
  Rig rig(
      "version: 1\ncolor: {gamma: 1}\nenable: {chip: g, line: 1}\n"
      "buses: [{type: spi, chips: [{part: LP5866, device: d, max_current_ma: 5}]}]");
  rig.Send(200);
  rig.Run();
  EXPECT_EQ(rig.Chip(0).mode, 1);
  EXPECT_THAT(rig.Chip(0).levels, Each(200));
}

}  // namespace
}  // namespace dotlight::frame
