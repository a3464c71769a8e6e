#include "server/frame/frame_pacer.h"

#include <gtest/gtest.h>

namespace dotlight::frame {
namespace {

using namespace std::chrono_literals;

constexpr TimePoint kOrigin(std::chrono::hours(5));

TEST(FramePacer, DoesNotDriftInAnHourOfIrregularWakeUps) {
  for (const int rate : {60, 120}) {
    FramePacer pacer(rate, 2ms, kOrigin);
    FramePacer::Timing timing{};
    TimePoint now = kOrigin;
    for (int frame = 0; frame < 3600 * rate; ++frame) {
      timing = pacer.Next(now);
      now = timing.tick + frame % 7 * 100us;
      pacer.Finished(2ms, now);
    }
    EXPECT_EQ(timing.tick, kOrigin + std::chrono::hours(1));
    EXPECT_EQ(pacer.counts().late + pacer.counts().skipped, 0);
    EXPECT_NEAR(pacer.counts().rate, rate, 0.1);
  }
}

TEST(FramePacer, SkipsAndCountsTicksInsteadOfCatchingUp) {
  FramePacer pacer(100, 2ms, kOrigin);
  EXPECT_EQ(pacer.Next(kOrigin).tick, kOrigin + 10ms);
  pacer.Finished(2ms, kOrigin + 45ms);
  EXPECT_EQ(pacer.Next(kOrigin + 45ms).tick, kOrigin + 50ms);
  pacer.Finished(2ms, kOrigin + 50ms);
  EXPECT_EQ(pacer.counts().latched, 2);
  EXPECT_EQ(pacer.counts().late, 1);
  EXPECT_EQ(pacer.counts().skipped, 3);
  EXPECT_EQ(pacer.counts().max_lateness, 35ms);
}

TEST(FramePacer, SkipsATickThatTheWireCannotMake) {
  FramePacer pacer(100, 8ms, kOrigin);
  pacer.Next(kOrigin);
  pacer.Finished(8ms, kOrigin + 14ms);
  EXPECT_EQ(pacer.Next(kOrigin + 14ms).tick, kOrigin + 30ms);
}

TEST(FramePacer, AStepOfTheClockMovesTheTicksWithNoBurstAndNoStall) {
  for (const Duration step : {1ms + 0s, -1ms + 0s, 4ms + 0s, -6ms + 0s, 3ms + 24h, 3ms - 24h}) {
    const TimePoint epoch = kOrigin - 1'800'000'000s;
    FramePacer pacer(100, 2ms, epoch);
    const TimePoint before = pacer.Next(kOrigin).tick;
    pacer.Finished(2ms, before);
    pacer.Align(epoch - step);
    const TimePoint after = pacer.Next(before).tick;
    pacer.Finished(2ms, after);
    EXPECT_GE(after - before, 5ms - 1us);
    EXPECT_LE(after - before, 15ms + 1us);
    EXPECT_LT((after - epoch + step + 1us) % 10ms, 2us);
    EXPECT_EQ(std::chrono::round<std::chrono::microseconds>(pacer.Next(after).tick - after), 10ms);
    EXPECT_EQ(pacer.counts().skipped + pacer.counts().late, 0);
  }
}

TEST(FramePacer, ASlowStartIsNotCountedAsSkippedFrames) {
  FramePacer pacer(100, 2ms, kOrigin);
  EXPECT_EQ(pacer.Next(kOrigin + 95ms).tick, kOrigin + 100ms);
  EXPECT_EQ(pacer.counts().skipped, 0);
}

TEST(FramePacer, LeadsByAFullFrameAtLeastAndByMoreWhileFramesAreSlow) {
  FramePacer pacer(100, 2ms, kOrigin);
  TimePoint now = kOrigin;
  const auto lead_then_work = [&](Duration work) {
    const FramePacer::Timing timing = pacer.Next(now);
    pacer.Finished(work, now = timing.tick);
    return timing.tick - timing.begin - FramePacer::kMargin;
  };
  EXPECT_EQ(lead_then_work(0ms), 2ms);
  EXPECT_EQ(lead_then_work(5ms), 2ms);
  EXPECT_EQ(lead_then_work(0ms), 5ms);
  for (int frame = 0; frame < 12000; ++frame) ASSERT_GE(lead_then_work(0ms), 2ms);
  EXPECT_LT(lead_then_work(0ms), 2010us);
}

}  // namespace
}  // namespace dotlight::frame
