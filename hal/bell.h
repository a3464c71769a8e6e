#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace dotlight::hal {

/// Wakes one thread, at the least cost that Linux allows: no lock, and no system call unless it
/// sleeps. It stays rung until it is cleared. Any thread may ring.
class Bell {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  void Ring();
  [[nodiscard]] bool rung() const { return state_ == kRung; }
  [[nodiscard]] bool awaited() const { return state_ == kAwaited; }

  // These are for the one thread. The time is real.
  void Clear() { state_ = kQuiet; }
  /// Returns whether it is rung.
  bool Await(Deadline deadline = Deadline::max());

 private:
  static constexpr std::uint32_t kQuiet = 0;
  static constexpr std::uint32_t kAwaited = 1;
  static constexpr std::uint32_t kRung = 2;

  std::atomic<std::uint32_t> state_ = kQuiet;
};

}  // namespace dotlight::hal
