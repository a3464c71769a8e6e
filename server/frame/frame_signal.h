#pragma once

#include <sched.h>
#include <sys/types.h>

#include <atomic>

#include "base/event.h"

namespace dotlight::frame {

/// Tells the frame thread that a live frame has come. Any thread may call.
class FrameSignal {
 public:
  void Notify();

  /// From now on a ring brings the calling thread to the ringer's core, which is awake and has the
  /// frame in its cache. It must have real-time priority, or it would wait its turn there.
  void FollowNotifierCore();
  /// For that thread: lets it use all of its cores again, until the next ring.
  void RestoreAffinity();
  /// For that thread, before it ends.
  void StopFollowing() { follower_ = 0; }

  Event& event() { return event_; }

 private:
  Event event_;
  std::atomic<pid_t> follower_ = 0;
  cpu_set_t own_cores_{};
  std::atomic<int> core_ = -1;
};

}  // namespace dotlight::frame
