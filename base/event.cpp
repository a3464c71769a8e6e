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
  // FUTEX_WAIT_BITSET takes an absolute deadline, whereas plain FUTEX_WAIT takes a duration.
  const timespec when = ToTimespec(deadline);
  // The loop changes `kClear` to `kWaiting`, and ends when it finds `kSet`. The kernel sleeps only
  // if the state is still `kWaiting`, so a `Set` just before the system call is not lost. After a
  // signal or a spurious wake-up, the state is still `kWaiting` and the loop sleeps again.
  for (std::uint32_t seen = kClear;
       state_.compare_exchange_strong(seen, kWaiting) || seen == kWaiting; seen = kClear) {
    const long result =
        syscall(SYS_futex, &state_, FUTEX_WAIT_BITSET_PRIVATE, kWaiting,
                deadline == Deadline::max() ? nullptr : &when, nullptr, FUTEX_BITSET_MATCH_ANY);
    if (result != 0 && errno == ETIMEDOUT) break;
  }
  // After a timeout, the state goes back to `kClear`. A plain store could overwrite a late `Set`.
  std::uint32_t expected = kWaiting;
  state_.compare_exchange_strong(expected, kClear);
  return is_set();
}

}  // namespace dotlight
