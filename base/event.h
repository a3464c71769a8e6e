#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace dotlight {

/// A flag that wakes one waiting thread, at the lowest cost that Linux allows. It takes no lock,
/// and `Set` makes a system call only if that thread is waiting. The event stays set until it is
/// cleared. Any thread may set it.
class Event {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  void Set();
  [[nodiscard]] bool is_set() const { return state_ == kSet; }
  [[nodiscard]] bool has_waiter() const { return state_ == kWaiting; }

  // Only the one waiting thread may call `Clear` and `Wait`.
  void Clear() { state_ = kClear; }
  /// Blocks until the event is set or `deadline` passes. Returns whether the event is set. The
  /// deadline is in real time, even in a test that uses a simulated `Clock`.
  bool Wait(Deadline deadline = Deadline::max());

 private:
  // These are the states of the futex word. `kWaiting` is separate from `kClear` so that `Set` can
  // skip the system call when there is no thread to wake.
  static constexpr std::uint32_t kClear = 0;
  static constexpr std::uint32_t kWaiting = 1;
  static constexpr std::uint32_t kSet = 2;

  std::atomic<std::uint32_t> state_ = kClear;
};

}  // namespace dotlight
