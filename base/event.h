#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace dotlight {

/// Wakes one thread, at the least cost that Linux allows: no lock, and no system call unless it
/// sleeps. It stays rung until it is cleared. Any thread may ring.
class Event {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  void Set();
  [[nodiscard]] bool is_set() const { return state_ == kSet; }
  [[nodiscard]] bool has_waiter() const { return state_ == kWaiting; }

  // These are for the one thread. The time is real.
  void Clear() { state_ = kClear; }
  /// Returns whether it is rung.
  bool Wait(Deadline deadline = Deadline::max());

 private:
  static constexpr std::uint32_t kClear = 0;
  static constexpr std::uint32_t kWaiting = 1;
  static constexpr std::uint32_t kSet = 2;

  std::atomic<std::uint32_t> state_ = kClear;
};

}  // namespace dotlight
