#include "server/frame/frame_signal.h"

#include <gmock/gmock.h>

#include "hal/sim/manual_clock.h"

namespace dotlight::frame {
namespace {

using namespace std::chrono_literals;

/// Sockets on which a batch arrives after each `pause`, and takes `work` to handle.
struct BusySockets final : SocketReader {
  BusySockets(Clock& time, Duration pause_time, Duration work_time)
      : clock(time), pause(pause_time), work(work_time) {}

  void WakeOn(const Descriptor& /*eventfd*/) override {}
  [[nodiscard]] bool Readable() const override { return true; }
  Duration ReadOnce(TimePoint /*deadline*/) override {
    clock.SleepFor(pause + work);
    ++batches;
    return work;
  }

  Clock& clock;
  Duration pause;
  Duration work;
  int batches = 0;
};

int BatchesInASecond(Duration pause, Duration work) {
  hal::sim::ManualClock clock;
  FrameSignal signal(clock);
  BusySockets sockets(clock, pause, work);
  signal.Attach(&sockets, false);
  EXPECT_FALSE(signal.Wait(clock.Now() + 1s));
  return sockets.batches;
}

TEST(FrameSignal, AFloodGetsHalfOfTheFrameThreadsTime) {
  EXPECT_NEAR(BatchesInASecond(0ms, 1ms), 505, 2);
}

TEST(FrameSignal, HeavyButOrdinaryTrafficIsNeverHeldBack) {
  EXPECT_EQ(BatchesInASecond(11ms, 9ms), 50);
}

TEST(FrameSignal, AStallWhileReadingIsNotFollowedByALongPause) {
  hal::sim::ManualClock clock;
  FrameSignal signal(clock);
  BusySockets sockets(clock, 0ms, 1s);
  signal.Attach(&sockets, false);
  signal.SleepUntil(clock.Now() + 1s + 2 * FrameSignal::kMaxReadBurst);
  EXPECT_EQ(sockets.batches, 2);
}

TEST(FrameSignal, TheSocketsAreReadEvenIfAStreamsFrameIsAlwaysWaiting) {
  hal::sim::ManualClock clock;
  FrameSignal signal(clock);
  BusySockets sockets(clock, 0ms, 1us);
  signal.Attach(&sockets, false);
  signal.Notify();
  EXPECT_TRUE(signal.Wait(clock.Now() + 1s));
  EXPECT_EQ(sockets.batches, 1);
}

}  // namespace
}  // namespace dotlight::frame
