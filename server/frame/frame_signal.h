#pragma once

#include <sched.h>
#include <sys/types.h>

#include <atomic>

#include "base/event.h"

namespace dotlight::frame {

/// Wakes the frame thread when a live frame has arrived. Any thread may call `Notify`.
class FrameSignal {
 public:
  void Notify();

  /// Makes each later `Notify` move the calling thread to the notifier's core, which is already
  /// awake and has the frame in its cache. The calling thread must have real-time priority, or it
  /// would have to wait for its turn on that core.
  void FollowNotifierCore();
  /// Lets the following thread use all of its cores again, until the next `Notify`. Only that
  /// thread may call this.
  void RestoreAffinity();
  /// Stops `Notify` from moving the following thread, which must call this before it ends.
  void StopFollowing() { follower_ = 0; }

  Event& event() { return event_; }

 private:
  Event event_;
  std::atomic<pid_t> follower_ = 0;
  cpu_set_t own_cores_{};
  std::atomic<int> core_ = -1;
};

}  // namespace dotlight::frame
