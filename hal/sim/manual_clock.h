#pragma once

#include <atomic>

#include "base/clock.h"

namespace dotlight::hal::sim {

/// A simulated clock. Time passes only when a caller sleeps, and a sleep returns at once.
class ManualClock : public Clock {
 public:
  [[nodiscard]] TimePoint Now() const override { return now_; }

  [[nodiscard]] TimePoint Epoch() const override { return epoch_; }
  void StepSystemClock(Duration step) { epoch_ = Epoch() - step; }

  void SleepUntil(TimePoint deadline) override {
    TimePoint seen = now_;
    while (seen < deadline && !now_.compare_exchange_weak(seen, deadline)) {
    }
  }

  bool WaitUntil(Event& event, TimePoint deadline) override {
    if (!event.is_set()) SleepUntil(deadline);
    return event.is_set();
  }

  bool WaitForThread(Event& event, TimePoint /*deadline*/) override { return event.Wait(); }

 private:
  std::atomic<TimePoint> epoch_;
  std::atomic<TimePoint> now_{TimePoint(std::chrono::hours(1))};
};

}  // namespace dotlight::hal::sim
