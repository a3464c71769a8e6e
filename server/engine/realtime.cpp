#include "server/engine/realtime.h"

#include <pthread.h>
#include <sched.h>
#include <sys/prctl.h>

namespace dotlight::engine {

bool MakeRealtime(std::thread::native_handle_type thread, const char* name) {
  pthread_setname_np(thread, name);
  sched_param parameters{};
  // Below the kernel's interrupt and SPI threads, at 50, on which the transfers wait.
  parameters.sched_priority = 40;
  return pthread_setschedparam(thread, SCHED_FIFO, &parameters) == 0;
}

void WakePunctually() { prctl(PR_SET_TIMERSLACK, 1UL); }

}  // namespace dotlight::engine
