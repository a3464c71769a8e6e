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

// Both clocks are slewed alike. The last value stands while it fits between two readings, and
// otherwise the closest of several gives the next.
TimePoint SteadyClock::Epoch() const {
  constexpr Duration kSlack = std::chrono::microseconds(2);
  Duration closest = Duration::max();
  TimePoint found;
  for (int attempt = 0; attempt < 8; ++attempt) {
    const TimePoint known = epoch_;
    const TimePoint before = Now();
    const Duration since = std::chrono::system_clock::now().time_since_epoch();
    const Duration took = Now() - before;
    if (known >= before - since - kSlack && known <= before + took - since + kSlack) return known;
    if (took < closest) found = before + (closest = took) / 2 - since;
  }
  return epoch_ = found;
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

long UtcOffset(std::time_t time) {
  std::tm local{};
  return localtime_r(&time, &local) == nullptr ? 0 : local.tm_gmtoff;
}

}  // namespace dotlight
