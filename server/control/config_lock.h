#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <thread>
#include <utility>

namespace dotlight::control {

/// Lets any number of threads in to use the configuration, or one to replace it. Unlike a plain
/// shared mutex, it lets nobody new in once that one waits; so no thread may enter twice.
class ConfigLock {
 public:
  using SharedLock = std::shared_lock<std::shared_mutex>;

  [[nodiscard]] SharedLock LockShared() {
    const std::scoped_lock lock(queue_mutex_);
    return SharedLock(mutex_);
  }

  /// It is open again once this is gone.
  using ExclusiveLock =
      std::pair<std::unique_lock<std::mutex>, std::unique_lock<std::shared_mutex>>;

  /// Returns once all have left. If they take so long that the streams that wait would time out,
  /// it stays open, and gives nothing.
  [[nodiscard]] std::optional<ExclusiveLock> TryLockExclusive() {
    using namespace std::chrono_literals;
    std::unique_lock queue(queue_mutex_);
    std::unique_lock lock(mutex_, std::defer_lock);
    for (const auto end = std::chrono::steady_clock::now() + 1s; !lock.try_lock();) {
      if (std::chrono::steady_clock::now() > end) return std::nullopt;
      std::this_thread::sleep_for(1ms);
    }
    return ExclusiveLock(std::move(queue), std::move(lock));
  }

 private:
  std::mutex queue_mutex_;
  std::shared_mutex mutex_;
};

}  // namespace dotlight::control
