#pragma once

#include <sched.h>
#include <sys/types.h>

#include <atomic>
#include <thread>

#include "base/clock.h"
#include "base/descriptor.h"
#include "base/event.h"
#include "server/frame/packet_core.h"
#include "server/frame/socket_reader.h"

namespace dotlight::frame {

/// The place where the frame thread waits for a live frame. While it waits, it reads the inputs'
/// sockets, if it has been given them. Any thread may call `Notify` and `Pending`. One other thread
/// may call `FollowPackets`. The other methods are only for the frame thread.
class FrameSignal {
 public:
  /// The frame thread has real-time priority, so a flood of datagrams could starve the host.
  /// Reading may therefore take only half of the thread's time, after a burst of this much work.
  static constexpr std::chrono::milliseconds kMaxReadBurst{10};

  /// `clock` must outlive the signal.
  explicit FrameSignal(Clock& clock);

  /// Makes the calling thread the one that waits, until it calls `Detach`. `sockets` may be null.
  /// With `follow_notifier`, each `Notify` moves the thread to the notifier's core, which is awake
  /// and has the frame in its cache. That needs real-time priority, or the thread would have to
  /// wait its turn there.
  void Attach(SocketReader* sockets, bool follow_notifier);
  void Detach();

  /// Says that a live frame has arrived.
  void Notify();

  /// Does for datagrams what `follow_notifier` does for `Notify`. If frames have come from the
  /// sockets since the last call, it moves the thread to the core that receives the packets. It may
  /// block, and should be called about twice a second.
  void FollowPackets();

  /// Returns whether a live frame has arrived, or datagrams wait that may hold one.
  [[nodiscard]] bool Pending() const;

  /// Forgets the frames that have arrived so far.
  void Clear() { event_.Clear(); }

  /// Waits until a live frame has arrived, or until `deadline`. Returns whether one has.
  bool Wait(TimePoint deadline);

  /// Waits until `deadline`, whatever arrives.
  void SleepUntil(TimePoint deadline);

  /// Lets the thread use all of its cores again, until the next `Notify`.
  void RestoreAffinity();

 private:
  void ReadSockets(SocketReader& sockets, TimePoint deadline);
  void MoveFollowerTo(int core);

  Clock& clock_;
  Event event_;
  Descriptor wake_;  ///< An eventfd, which ends a wait for the sockets.
  std::atomic<SocketReader*> sockets_ = nullptr;
  std::atomic<std::thread::id> thread_;
  std::atomic<bool> waits_for_sockets_ = false;
  /// The time until which reading would have to pause, to pay back all of its work so far.
  TimePoint read_debt_until_;

  std::atomic<pid_t> follower_ = 0;
  cpu_set_t own_cores_{};
  std::atomic<int> core_ = -1;
  std::atomic<bool> notified_by_sockets_ = false;
  PacketCore packet_core_;
};

}  // namespace dotlight::frame
