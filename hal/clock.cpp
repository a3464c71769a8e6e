#include "hal/clock.h"

#include <cerrno>

namespace dotlight::hal {

timespec ToTimespec(TimePoint time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  timespec when{};
  when.tv_sec = seconds.time_since_epoch().count();
  when.tv_nsec = static_cast<long>((time - seconds).count());
  return when;
}

TimePoint SteadyClock::Now() const { return std::chrono::steady_clock::now(); }

void SteadyClock::SleepUntil(TimePoint deadline) {
  if (Now() >= deadline) return;
  const timespec when = ToTimespec(deadline);
  while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, nullptr) == EINTR) {
  }
}

}  // namespace dotlight::hal
