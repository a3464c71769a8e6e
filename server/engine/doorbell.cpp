#include "server/engine/doorbell.h"

#include <unistd.h>

namespace dotlight::engine {

// Moving a thread that runs would hold the ringer up.
void Doorbell::Ring() {
  if (const int core = sleeper_ != 0 && bell_.awaited() ? sched_getcpu() : -1;
      core >= 0 && core_.exchange(core) != core) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET(static_cast<unsigned>(core), &cores);
    sched_setaffinity(sleeper_, sizeof cores, &cores);
  }
  bell_.Ring();
}

void Doorbell::ComeWhenRung() {
  core_ = -1;
  if (sched_getaffinity(0, sizeof own_cores_, &own_cores_) == 0) sleeper_ = gettid();
}

void Doorbell::Roam() {
  if (core_.exchange(-1) >= 0) sched_setaffinity(0, sizeof own_cores_, &own_cores_);
}

}  // namespace dotlight::engine
