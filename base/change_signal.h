#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>
#include <stop_token>

#include "base/clock.h"
#include "base/subscription.h"

namespace dotlight {

/// Tells any number of threads and subscribers that something has changed. Any thread may call the
/// methods.
class ChangeSignal {
 public:
  void Notify() {
    const std::scoped_lock lock(mutex_);
    ++count_;
    changed_.notify_all();
    for (const auto& observer : observers_) observer();
  }

  /// Has `Notify` call `observer`, which must not block or use this signal.
  [[nodiscard]] Subscription Subscribe(std::function<void()> observer) const {
    const std::scoped_lock lock(mutex_);
    return EndedBy([this, entry = observers_.insert(observers_.end(), std::move(observer))] {
      const std::scoped_lock ending(mutex_);
      observers_.erase(entry);
    });
  }

  /// Waits until `done` returns true. That is asked at once, and again after each change. Returns
  /// false if a stop is requested first, or if `deadline` passes. The deadline is in real time.
  bool WaitUntil(const std::function<bool()>& done, const std::stop_token& stop,
                 TimePoint deadline) const {
    std::unique_lock lock(mutex_);
    while (true) {
      const std::uint64_t seen = count_;
      lock.unlock();
      if (done()) return true;
      lock.lock();
      changed_.wait_until(lock, stop, deadline, [&] { return count_ != seen; });
      if (stop.stop_requested() || std::chrono::steady_clock::now() >= deadline) return false;
    }
  }

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable_any changed_;
  std::uint64_t count_ = 0;
  mutable std::list<std::function<void()>> observers_;
};

}  // namespace dotlight
