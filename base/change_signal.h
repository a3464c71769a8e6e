#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <stop_token>

#include "base/clock.h"

namespace dotlight {

/// Lets any number of threads wait until something has changed. A thread reads `count`, looks at
/// whatever interests it, and then waits with that count. So it cannot miss a change in between.
class ChangeSignal {
 public:
  void Notify() {
    const std::scoped_lock lock(mutex_);
    ++count_;
    changed_.notify_all();
  }

  [[nodiscard]] std::uint64_t count() const {
    const std::scoped_lock lock(mutex_);
    return count_;
  }

  /// Waits until the count differs from `seen`. Returns false if a stop is requested first, or if
  /// `deadline` passes. The deadline is in real time.
  bool Wait(std::uint64_t seen, const std::stop_token& stop, TimePoint deadline) const {
    std::unique_lock lock(mutex_);
    return changed_.wait_until(lock, stop, deadline, [&] { return count_ != seen; });
  }

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable_any changed_;
  std::uint64_t count_ = 0;
};

}  // namespace dotlight
