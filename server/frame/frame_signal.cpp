#include "server/frame/frame_signal.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace dotlight::frame {

FrameSignal::FrameSignal(Clock& clock)
    : clock_(clock), wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  sched_getaffinity(0, sizeof own_cores_, &own_cores_);
}

void FrameSignal::Attach(SocketReader* sockets, bool follow_notifier) {
  if (sockets != nullptr) sockets->WakeOn(wake_);
  sockets_ = sockets;
  thread_ = std::this_thread::get_id();
  core_ = -1;
  if (follow_notifier) follower_ = gettid();
}

void FrameSignal::Detach() {
  follower_ = 0;
  thread_ = std::thread::id();
  sockets_ = nullptr;
}

// `Wait` sets its flag before it looks at the event, and this sets the event before it looks at the
// flag. So one of the two always sees the other, and no frame is missed.
void FrameSignal::Notify() {
  if (thread_ == std::this_thread::get_id()) {
    notified_by_sockets_.store(true, std::memory_order_relaxed);
    event_.Set();
    return;
  }
  // The follower is moved only while it waits, because moving a running thread would block the
  // notifier.
  if (follower_ != 0 && (event_.has_waiter() || waits_for_sockets_)) MoveFollowerTo(sched_getcpu());
  event_.Set();
  if (waits_for_sockets_) eventfd_write(wake_.get(), 1);
}

void FrameSignal::FollowPackets() {
  if (follower_ == 0 || !notified_by_sockets_.exchange(false)) return;
  std::ifstream counts(PacketCore::kCountsPath);
  if (const auto core = packet_core_.Update(counts)) MoveFollowerTo(*core);
}

bool FrameSignal::Pending() const {
  const SocketReader* sockets = sockets_;
  return event_.is_set() || (sockets != nullptr && sockets->Readable());
}

// The sockets are read once even if a frame has arrived already. Otherwise a fast API stream would
// keep the inputs from ever being read.
bool FrameSignal::Wait(TimePoint deadline) {
  SocketReader* sockets = sockets_;
  if (sockets == nullptr) return clock_.WaitUntil(event_, deadline);
  waits_for_sockets_ = true;
  do {
    ReadSockets(*sockets, event_.is_set() ? TimePoint() : deadline);
  } while (!event_.is_set() && clock_.Now() < deadline);
  waits_for_sockets_ = false;
  return event_.is_set();
}

void FrameSignal::SleepUntil(TimePoint deadline) {
  if (SocketReader* sockets = sockets_) {
    while (clock_.Now() < deadline) ReadSockets(*sockets, deadline);
  } else {
    clock_.SleepUntil(deadline);
  }
}

// Each microsecond of work adds two to the debt, and the debt shrinks as time passes. A pause
// begins only when the debt is over the allowed burst, so ordinary traffic never meets one. The
// debt has a limit, because a pause of the whole host looks like work too.
void FrameSignal::ReadSockets(SocketReader& sockets, TimePoint deadline) {
  const TimePoint resume_at = read_debt_until_ - kMaxReadBurst;
  if (clock_.Now() < resume_at) {
    clock_.SleepUntil(std::min(resume_at, deadline));
    return;
  }
  const Duration work = sockets.ReadOnce(deadline);
  const TimePoint now = clock_.Now();
  read_debt_until_ =
      std::min(std::max(read_debt_until_, now - work) + 2 * work, now + 2 * kMaxReadBurst);
}

void FrameSignal::MoveFollowerTo(int core) {
  if (core < 0 || !CPU_ISSET(static_cast<unsigned>(core), &own_cores_) ||
      core_.exchange(core) == core)
    return;
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(static_cast<unsigned>(core), &cores);
  sched_setaffinity(follower_, sizeof cores, &cores);
}

void FrameSignal::RestoreAffinity() {
  if (core_.exchange(-1) >= 0) sched_setaffinity(0, sizeof own_cores_, &own_cores_);
}

}  // namespace dotlight::frame
