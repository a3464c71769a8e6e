#pragma once

#include <chrono>
#include <ctime>

#include "hal/bell.h"

namespace dotlight {

using Duration = std::chrono::nanoseconds;
using TimePoint = std::chrono::steady_clock::time_point;
using Seconds = std::chrono::duration<double>;

namespace hal {

/// Monotonic time. Any thread may call.
class Clock {
 public:
  virtual ~Clock() = default;

  [[nodiscard]] virtual TimePoint Now() const = 0;

  /// Returns at `deadline` or later, never earlier.
  virtual void SleepUntil(TimePoint deadline) = 0;

  /// The same, unless `bell` is rung first. Returns whether it is.
  virtual bool AwaitBell(Bell& bell, TimePoint deadline) = 0;

  void SleepFor(Duration duration) { SleepUntil(Now() + duration); }
};

/// CLOCK_MONOTONIC, slept on with absolute deadlines.
class SteadyClock final : public Clock {
 public:
  [[nodiscard]] TimePoint Now() const override;
  void SleepUntil(TimePoint deadline) override;
  bool AwaitBell(Bell& bell, TimePoint deadline) override { return bell.Await(deadline); }
};

timespec ToTimespec(TimePoint time);

}  // namespace hal
}  // namespace dotlight
