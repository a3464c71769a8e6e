#include "server/frame/frame_signal.h"

#include <unistd.h>

namespace dotlight::frame {

// The follower is moved only while it waits, because moving a running thread would block the
// notifier.
void FrameSignal::Notify() {
  if (const int core = follower_ != 0 && event_.has_waiter() ? sched_getcpu() : -1;
      core >= 0 && core_.exchange(core) != core) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET(static_cast<unsigned>(core), &cores);
    sched_setaffinity(follower_, sizeof cores, &cores);
  }
  event_.Set();
}

void FrameSignal::FollowNotifierCore() {
  core_ = -1;
  if (sched_getaffinity(0, sizeof own_cores_, &own_cores_) == 0) follower_ = gettid();
}

void FrameSignal::RestoreAffinity() {
  if (core_.exchange(-1) >= 0) sched_setaffinity(0, sizeof own_cores_, &own_cores_);
}

}  // namespace dotlight::frame
