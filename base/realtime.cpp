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
  // The priority is below 50, that of the kernel's interrupt and SPI threads, because bus transfers
  // wait for those threads.
  parameters.sched_priority = 40;
  return pthread_setschedparam(thread, SCHED_FIFO, &parameters) == 0;
}

void MinimizeTimerSlack() { prctl(PR_SET_TIMERSLACK, 1UL); }

// RLIMIT_MEMLOCK counts address space, and once memory is locked, allocations beyond the limit
// fail. So a finite limit is lowered to 0. Then `mlockall` succeeds only if there is no limit, or
// if the process is exempt from it.
bool LockMemory() {
  rlimit limit{};
  if (getrlimit(RLIMIT_MEMLOCK, &limit) != 0) return false;
  limit.rlim_cur = limit.rlim_max == RLIM_INFINITY ? RLIM_INFINITY : 0;
  return setrlimit(RLIMIT_MEMLOCK, &limit) == 0 &&
         mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
}

}  // namespace dotlight
