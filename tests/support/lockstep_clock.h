#pragma once

#include <algorithm>
#include <condition_variable>
#include <list>
#include <mutex>

#include "hal/sim/manual_clock.h"

namespace dotlight::test {

/// Simulated time for several threads. Time moves on only when all of them are waiting, and then
/// only to the earliest deadline. So threads overlap in time as they would on a real host, yet
/// every run is the same.
class LockstepClock final : public hal::sim::ManualClock {
 public:
  /// Sets how many threads use the clock. With 0, it acts like a `ManualClock`.
  void SetThreads(std::size_t count) {
    const std::scoped_lock lock(mutex_);
    threads_ = count;
    changed_.notify_all();
  }

  void SleepUntil(TimePoint deadline) override {
    Event never;
    WaitUntil(never, deadline);
  }

  bool WaitUntil(Event& event, TimePoint deadline) override {
    if (!Wait(event, deadline) && !event.is_set()) ManualClock::SleepUntil(deadline);
    return event.is_set();
  }

  bool WaitForThread(Event& event, TimePoint deadline) override {
    return Wait(event, deadline) ? event.is_set() : event.Wait();
  }

 private:
  struct Waiter {
    Event* event;
    TimePoint deadline;
  };

  /// Returns false if the threads are not in lockstep any more.
  bool Wait(Event& event, TimePoint deadline) {
    std::unique_lock lock(mutex_);
    const auto over = [this](const Waiter& waiter) {
      return waiter.event->is_set() || Now() >= waiter.deadline;
    };
    const auto self = waiters_.insert(waiters_.end(), {&event, deadline});
    while (threads_ > 0 && !over(*self)) {
      if (waiters_.size() == threads_ && std::ranges::none_of(waiters_, over))
        ManualClock::SleepUntil(std::ranges::min(waiters_, {}, &Waiter::deadline).deadline);
      if (over(*self)) break;
      if (std::ranges::any_of(waiters_, over)) changed_.notify_all();
      // A thread that sets an event and then joins a thread does not come here, hence the timeout.
      changed_.wait_for(lock, std::chrono::milliseconds(1));
    }
    waiters_.erase(self);
    return threads_ > 0;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Waiter> waiters_;
  std::size_t threads_ = 0;
};

}  // namespace dotlight::test
