#pragma once

#include <atomic>

#include "hal/clock.h"

namespace dotlight::hal::sim {

/// Time that passes only by being slept through, and then at once.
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

  bool AwaitBell(Bell& bell, TimePoint deadline) override {
    if (!bell.rung()) SleepUntil(deadline);
    return bell.rung();
  }

 private:
  std::atomic<TimePoint> epoch_;
  std::atomic<TimePoint> now_{TimePoint(std::chrono::hours(1))};
};

}  // namespace dotlight::hal::sim
