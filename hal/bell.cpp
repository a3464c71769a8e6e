#include "hal/bell.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

#include "hal/clock.h"

namespace dotlight::hal {

void Bell::Ring() {
  if (state_.exchange(kRung) == kAwaited) syscall(SYS_futex, &state_, FUTEX_WAKE_PRIVATE, 1);
}

bool Bell::Await(Deadline deadline) {
  const timespec when = ToTimespec(deadline);
  for (std::uint32_t seen = kQuiet;
       state_.compare_exchange_strong(seen, kAwaited) || seen == kAwaited; seen = kQuiet) {
    const long result =
        syscall(SYS_futex, &state_, FUTEX_WAIT_BITSET_PRIVATE, kAwaited,
                deadline == Deadline::max() ? nullptr : &when, nullptr, FUTEX_BITSET_MATCH_ANY);
    if (result != 0 && errno == ETIMEDOUT) break;
  }
  std::uint32_t awaited = kAwaited;
  state_.compare_exchange_strong(awaited, kQuiet);
  return rung();
}

}  // namespace dotlight::hal
