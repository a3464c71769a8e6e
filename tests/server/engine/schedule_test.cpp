#include "server/engine/schedule.h"

#include <gtest/gtest.h>

namespace dotlight::engine {
namespace {

using namespace std::chrono_literals;

constexpr TimePoint kOrigin(std::chrono::hours(5));

TEST(Schedule, DoesNotDriftInAnHourOfRaggedWakeUps) {
  for (const int rate : {60, 120}) {
    Schedule schedule(rate, 2ms, kOrigin);
    Schedule::Slot slot{};
    TimePoint now = kOrigin;
    for (int frame = 0; frame < 3600 * rate; ++frame) {
      slot = schedule.Next(now);
      now = slot.tick + frame % 7 * 100us;
      schedule.Finished(2ms, now);
    }
    EXPECT_EQ(slot.tick, kOrigin + std::chrono::hours(1));
    EXPECT_EQ(schedule.counts().late + schedule.counts().skipped, 0);
    EXPECT_NEAR(schedule.counts().rate, rate, 0.1);
  }
}

TEST(Schedule, SkipsAndCountsTicksInsteadOfCatchingUp) {
  Schedule schedule(100, 2ms, kOrigin);
  EXPECT_EQ(schedule.Next(kOrigin).tick, kOrigin + 10ms);
  schedule.Finished(2ms, kOrigin + 45ms);
  EXPECT_EQ(schedule.Next(kOrigin + 45ms).tick, kOrigin + 50ms);
  schedule.Finished(2ms, kOrigin + 50ms);
  EXPECT_EQ(schedule.counts().latched, 2);
  EXPECT_EQ(schedule.counts().late, 1);
  EXPECT_EQ(schedule.counts().skipped, 3);
  EXPECT_EQ(schedule.counts().max_lateness, 35ms);
}

TEST(Schedule, SkipsATickThatTheWireCannotMake) {
  Schedule schedule(100, 8ms, kOrigin);
  schedule.Next(kOrigin);
  schedule.Finished(8ms, kOrigin + 14ms);
  EXPECT_EQ(schedule.Next(kOrigin + 14ms).tick, kOrigin + 30ms);
}

TEST(Schedule, AStepOfTheClockMovesTheTicksWithNoBurstAndNoStall) {
  for (const Duration step : {1ms + 0s, -1ms + 0s, 4ms + 0s, -6ms + 0s, 3ms + 24h, 3ms - 24h}) {
    const TimePoint epoch = kOrigin - 1'800'000'000s;
    Schedule schedule(100, 2ms, epoch);
    const TimePoint before = schedule.Next(kOrigin).tick;
    schedule.Finished(2ms, before);
    schedule.Align(epoch - step);
    const TimePoint after = schedule.Next(before).tick;
    schedule.Finished(2ms, after);
    EXPECT_GE(after - before, 5ms - 1us);
    EXPECT_LE(after - before, 15ms + 1us);
    EXPECT_LT((after - epoch + step + 1us) % 10ms, 2us);
    EXPECT_EQ(std::chrono::round<std::chrono::microseconds>(schedule.Next(after).tick - after),
              10ms);
    EXPECT_EQ(schedule.counts().skipped + schedule.counts().late, 0);
  }
}

TEST(Schedule, ASlowStartIsNotCountedAsSkippedFrames) {
  Schedule schedule(100, 2ms, kOrigin);
  EXPECT_EQ(schedule.Next(kOrigin + 95ms).tick, kOrigin + 100ms);
  EXPECT_EQ(schedule.counts().skipped, 0);
}

TEST(Schedule, LeadsByAFullFrameAtLeastAndByMoreWhileFramesAreSlow) {
  Schedule schedule(100, 2ms, kOrigin);
  TimePoint now = kOrigin;
  const auto lead_then_work = [&](Duration work) {
    const Schedule::Slot slot = schedule.Next(now);
    schedule.Finished(work, now = slot.tick);
    return slot.tick - slot.begin - Schedule::kMargin;
  };
  EXPECT_EQ(lead_then_work(0ms), 2ms);
  EXPECT_EQ(lead_then_work(5ms), 2ms);
  EXPECT_EQ(lead_then_work(0ms), 5ms);
  for (int frame = 0; frame < 12000; ++frame) ASSERT_GE(lead_then_work(0ms), 2ms);
  EXPECT_LT(lead_then_work(0ms), 2010us);
}

}  // namespace
}  // namespace dotlight::engine
