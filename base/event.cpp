#include "base/event.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

#include "base/clock.h"

namespace dotlight {

void Event::Set() {
  if (state_.exchange(kSet) == kWaiting) syscall(SYS_futex, &state_, FUTEX_WAKE_PRIVATE, 1);
}

bool Event::Wait(Deadline deadline) {
  const timespec when = ToTimespec(deadline);
  for (std::uint32_t seen = kClear;
       state_.compare_exchange_strong(seen, kWaiting) || seen == kWaiting; seen = kClear) {
    const long result =
        syscall(SYS_futex, &state_, FUTEX_WAIT_BITSET_PRIVATE, kWaiting,
                deadline == Deadline::max() ? nullptr : &when, nullptr, FUTEX_BITSET_MATCH_ANY);
    if (result != 0 && errno == ETIMEDOUT) break;
  }
  std::uint32_t awaited = kWaiting;
  state_.compare_exchange_strong(awaited, kClear);
  return is_set();
}

}  // namespace dotlight
