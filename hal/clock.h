#pragma once

#include <chrono>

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

  void SleepFor(Duration duration) { SleepUntil(Now() + duration); }
};

/// CLOCK_MONOTONIC, slept on with absolute deadlines.
class SteadyClock final : public Clock {
 public:
  [[nodiscard]] TimePoint Now() const override;
  void SleepUntil(TimePoint deadline) override;
};

}  // namespace hal
}  // namespace dotlight
