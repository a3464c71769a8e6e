#include "server/loop/event_loop.h"

#include <gmock/gmock.h>

#include <atomic>
#include <latch>
#include <semaphore>
#include <thread>

namespace dotlight {
namespace {

using namespace std::chrono_literals;

TEST(EventLoop, ACallRunsOnTheLoopAndBringsBackItsResultOrItsError) {
  EventLoop loop;
  const auto id = [] { return std::this_thread::get_id(); };
  EXPECT_NE(loop.Call(id), id());
  EXPECT_TRUE(loop.Call([&] { return loop.Call(id) == id(); }));
  EXPECT_THROW(loop.Call([] { throw std::invalid_argument("no"); }), std::invalid_argument);
}

TEST(Timer, TheSoonestRequestWinsAndTheTaskSaysWhenItRunsNext) {
  EventLoop loop;
  int runs = 0;
  std::binary_semaphore done(0);
  const Timer timer(loop, [&] {
    if (++runs < 3) return Duration(1ms);
    done.release();
    return kNever;
  });
  for (const Duration time : {Duration(1h), Duration(50ms), Duration(2h)})
    loop.Call([&] { timer.RunIn(time); });
  EXPECT_TRUE(done.try_acquire_for(20s));
}

TEST(BackgroundTimer, ItsTaskLeavesTheLoopFreeAndEndsBeforeIt) {
  EventLoop loop;
  std::binary_semaphore begun(0);
  std::binary_semaphore freed(0);
  bool ended = false;
  {
    const BackgroundTimer timer(loop, "test", [&] {
      begun.release();
      freed.acquire();
      ended = true;
      return kNever;
    });
    timer.RunIn({});
    begun.acquire();
    loop.Call([&] { freed.release(); });
  }
  EXPECT_TRUE(ended);
}

TEST(BackgroundTimer, RequestsDuringARunShareTheNextRun) {
  EventLoop loop;
  std::atomic<int> runs = 0;
  std::counting_semaphore<> begun(0);
  std::latch freed(1);
  const BackgroundTimer timer(loop, "test", [&] {
    ++runs;
    begun.release();
    freed.wait();
    return kNever;
  });
  timer.RunIn({});
  begun.acquire();
  for (int request = 0; request < 20; ++request) {
    timer.RunIn({});
    std::this_thread::sleep_for(1ms);
  }
  // A timer that is asked for later has fired only after those requests.
  std::latch passed(1);
  const Timer last(loop, [&] {
    passed.count_down();
    return kNever;
  });
  last.RunIn(1ms);
  passed.wait();
  freed.count_down();
  begun.acquire();
  EXPECT_FALSE(begun.try_acquire_for(100ms));
  EXPECT_EQ(runs, 2);
}

TEST(WorkQueue, RunsUpToItsLimitAtOnceAndStopsThemAtItsEnd) {
  std::atomic<int> begun = 0;
  std::latch full(3);
  {
    WorkQueue queue("test", 3);
    for (int job = 0; job < 9; ++job) {
      queue.Add([&](const std::stop_token& stop) {
        Event stopped;
        const std::stop_callback wake(stop, [&] { stopped.Set(); });
        if (++begun <= 3) full.count_down();
        stopped.Wait();
      });
    }
    full.wait();
  }
  EXPECT_EQ(begun, 3);
}

}  // namespace
}  // namespace dotlight
