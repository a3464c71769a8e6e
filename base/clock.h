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

/// The time until something that is not going to happen.
inline constexpr Duration kNever = Duration::max();

/// A source of monotonic time. Any thread may call its methods.
class Clock {
 public:
  virtual ~Clock() = default;

  [[nodiscard]] virtual TimePoint Now() const = 0;

  /// Returns the Unix epoch of the system clock as a monotonic time. The result changes only when
  /// the system clock is stepped.
  [[nodiscard]] virtual TimePoint Epoch() const = 0;

  /// Returns at `deadline` or later, never earlier.
  virtual void SleepUntil(TimePoint deadline) = 0;

  /// Sleeps until `deadline`, or until `event` is set. Returns whether the event is set.
  virtual bool WaitUntil(Event& event, TimePoint deadline) = 0;

  /// Works like `WaitUntil`, for an event that another thread sets when it has done some work. A
  /// simulated clock must not skip ahead to the deadline, because that thread has to run first.
  virtual bool WaitForThread(Event& event, TimePoint deadline) {
    return WaitUntil(event, deadline);
  }

  void SleepFor(Duration duration) { SleepUntil(Now() + duration); }
};

/// The real clock, CLOCK_MONOTONIC. It sleeps with absolute deadlines.
class SteadyClock final : public Clock {
 public:
  [[nodiscard]] TimePoint Now() const override;
  [[nodiscard]] TimePoint Epoch() const override;
  void SleepUntil(TimePoint deadline) override;
  bool WaitUntil(Event& event, TimePoint deadline) override { return event.Wait(deadline); }

 private:
  mutable std::atomic<TimePoint> epoch_;
};

/// What chrony, linuxptp or systemd-timesyncd has reported to the kernel about the system clock.
struct ClockQuality {
  bool synchronized = false;
  Duration estimated_error{};
};
ClockQuality ReadClockQuality();

timespec ToTimespec(TimePoint time);

}  // namespace dotlight
