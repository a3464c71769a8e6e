#include "base/clock.h"

#include <sys/timex.h>

#include <cerrno>

namespace dotlight {

timespec ToTimespec(TimePoint time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  timespec when{};
  when.tv_sec = seconds.time_since_epoch().count();
  when.tv_nsec = static_cast<long>((time - seconds).count());
  return when;
}

TimePoint SteadyClock::Now() const { return std::chrono::steady_clock::now(); }

// The kernel slews both clocks alike, so their offset changes only when the system clock is
// stepped. But the two cannot be read at the same instant, so every measurement of the offset
// differs a little. To give callers a steady value, this returns the cached epoch as long as it
// agrees with a new measurement, to within `kSlack`. If eight measurements all disagree, the clock
// was stepped. The quickest of them is the most exact, and gives the new epoch.
TimePoint SteadyClock::Epoch() const {
  constexpr Duration kSlack = std::chrono::microseconds(2);
  Duration shortest = Duration::max();
  TimePoint measured;
  for (int attempt = 0; attempt < 8; ++attempt) {
    const TimePoint cached = epoch_;
    const TimePoint before = Now();
    const Duration unix_time = std::chrono::system_clock::now().time_since_epoch();
    const Duration elapsed = Now() - before;
    if (cached >= before - unix_time - kSlack && cached <= before + elapsed - unix_time + kSlack)
      return cached;
    if (elapsed < shortest) measured = before + (shortest = elapsed) / 2 - unix_time;
  }
  return epoch_ = measured;
}

ClockQuality ReadClockQuality() {
  timex state{};
  const int result = ntp_adjtime(&state);
  if (result < 0 || result == TIME_ERROR) return {};
  return {true, std::chrono::microseconds(state.esterror)};
}

void SteadyClock::SleepUntil(TimePoint deadline) {
  if (Now() >= deadline) return;
  const timespec when = ToTimespec(deadline);
  while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, nullptr) == EINTR) {
  }
}

}  // namespace dotlight
