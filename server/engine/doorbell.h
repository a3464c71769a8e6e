#pragma once

#include <sched.h>
#include <sys/types.h>

#include <atomic>

#include "hal/bell.h"

namespace dotlight::engine {

/// Tells the frame thread that a live frame has come. Any thread may call.
class Doorbell {
 public:
  void Ring();

  /// From now on a ring brings the calling thread to the ringer's core, which is awake and has the
  /// frame in its cache. It must have real-time priority, or it would wait its turn there.
  void ComeWhenRung();
  /// For that thread: lets it use all of its cores again, until the next ring.
  void Roam();
  /// For that thread, before it ends.
  void Leave() { sleeper_ = 0; }

  hal::Bell& bell() { return bell_; }

 private:
  hal::Bell bell_;
  std::atomic<pid_t> sleeper_ = 0;
  cpu_set_t own_cores_{};
  std::atomic<int> core_ = -1;
};

}  // namespace dotlight::engine
