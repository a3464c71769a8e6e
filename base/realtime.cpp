#include "base/realtime.h"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>

namespace dotlight {

bool MakeRealtime(std::thread::native_handle_type thread, const char* name) {
  pthread_setname_np(thread, name);
  sched_param parameters{};
  // Below the kernel's interrupt and SPI threads, at 50, on which the transfers wait.
  parameters.sched_priority = 40;
  return pthread_setschedparam(thread, SCHED_FIFO, &parameters) == 0;
}

void MinimizeTimerSlack() { prctl(PR_SET_TIMERSLACK, 1UL); }

// A limit counts address space, and once it is reached, allocations fail. So any but an
// unlimited one is set to 0, which only a process that is exempt from it gets past.
bool LockMemory() {
  rlimit limit{};
  if (getrlimit(RLIMIT_MEMLOCK, &limit) != 0) return false;
  limit.rlim_cur = limit.rlim_max == RLIM_INFINITY ? RLIM_INFINITY : 0;
  return setrlimit(RLIMIT_MEMLOCK, &limit) == 0 &&
         mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
}

}  // namespace dotlight
