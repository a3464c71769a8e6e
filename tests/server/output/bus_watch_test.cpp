#include "server/output/bus_watch.h"

#include <gtest/gtest.h>

namespace dotlight::output {
namespace {

using namespace std::chrono_literals;

/// Polls a watch on time, from `now` up to `end`.
void PollUntil(BusWatch& watch, TimePoint& now, TimePoint end) {
  while (now + BusWatch::kPollInterval <= end) watch.Poll(now += BusWatch::kPollInterval);
}

TEST(BusWatch, ALongTransferMayTakeTwoAndAHalfTimesItsWireTimeAnd250MsMore) {
  BusWatch watch;
  TimePoint now;
  watch.BeginTransfer(now, 100ms);
  PollUntil(watch, now, TimePoint(500ms));
  EXPECT_FALSE(watch.failed());
  PollUntil(watch, now, TimePoint(525ms));
  EXPECT_TRUE(watch.failed());
  watch.EndTransfer(TimePoint(1s), std::make_error_code(std::errc::timed_out));
  EXPECT_EQ(watch.failures(), 1);
}

TEST(BusWatch, APauseOfTheWholeHostIsNoSilence) {
  BusWatch watch;
  TimePoint now;
  watch.BeginTransfer(now, 1ms);
  watch.Poll(now += 10s);
  PollUntil(watch, now, now + 150ms);
  watch.EndTransfer(now, {});
  EXPECT_EQ(watch.failures(), 0);
}

TEST(BusWatch, AThreadThatWaitsForACoreIsNoSilence) {
  BusWatch watch;
  TimePoint now;
  for (int transfer = 0; transfer < 3; ++transfer) {
    PollUntil(watch, now, now + 5s);
    watch.BeginTransfer(now, 1ms);
    PollUntil(watch, now, now + 200ms);
    watch.EndTransfer(now, {});
  }
  EXPECT_EQ(watch.failures(), 0);
}

}  // namespace
}  // namespace dotlight::output
