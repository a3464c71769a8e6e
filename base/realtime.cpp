#include "base/realtime.h"

#include <pthread.h>
#include <sched.h>
#include <sys/prctl.h>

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

}  // namespace dotlight
