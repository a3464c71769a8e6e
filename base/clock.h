#pragma once

#include <atomic>
#include <chrono>
#include <ctime>

#include "base/event.h"

namespace dotlight {

using Duration = std::chrono::nanoseconds;
using TimePoint = std::chrono::steady_clock::time_point;
using Seconds = std::chrono::duration<double>;
using SystemTime = std::chrono::system_clock::time_point;

/// Monotonic time. Any thread may call.
class Clock {
 public:
  virtual ~Clock() = default;

  [[nodiscard]] virtual TimePoint Now() const = 0;

  /// When it was 1970 by the system clock. It changes only if that is stepped.
  [[nodiscard]] virtual TimePoint Epoch() const = 0;

  /// Returns at `deadline` or later, never earlier.
  virtual void SleepUntil(TimePoint deadline) = 0;

  /// The same, unless `event` is rung first. Returns whether it is.
  virtual bool WaitUntil(Event& event, TimePoint deadline) = 0;

  void SleepFor(Duration duration) { SleepUntil(Now() + duration); }
};

/// CLOCK_MONOTONIC, slept on with absolute deadlines.
class SteadyClock final : public Clock {
 public:
  [[nodiscard]] TimePoint Now() const override;
  [[nodiscard]] TimePoint Epoch() const override;
  void SleepUntil(TimePoint deadline) override;
  bool WaitUntil(Event& event, TimePoint deadline) override { return event.Wait(deadline); }

 private:
  mutable std::atomic<TimePoint> epoch_;
};

/// What chrony, linuxptp or systemd-timesyncd has told the kernel of the system clock.
struct ClockQuality {
  bool synchronized = false;
  Duration estimated_error{};
};
ClockQuality ReadClockQuality();

timespec ToTimespec(TimePoint time);

/// Returns how many seconds local time is ahead of UTC at `time`.
long UtcOffset(std::time_t time);
}  // namespace dotlight
