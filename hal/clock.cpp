#include "hal/clock.h"

#include <cerrno>
#include <ctime>

namespace dotlight::hal {

TimePoint SteadyClock::Now() const { return std::chrono::steady_clock::now(); }

void SteadyClock::SleepUntil(TimePoint deadline) {
  const Duration total = deadline.time_since_epoch();
  const auto seconds = std::chrono::floor<std::chrono::seconds>(total);
  timespec when{};
  when.tv_sec = seconds.count();
  when.tv_nsec = static_cast<long>((total - seconds).count());
  while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, nullptr) == EINTR) {
  }
}

}  // namespace dotlight::hal
