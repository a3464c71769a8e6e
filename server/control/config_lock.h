#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <thread>
#include <utility>

namespace dotlight::control {

/// A reader-writer lock for the configuration. Any number of threads may hold it to use the
/// configuration, or one thread may hold it to replace the configuration.
///
/// A plain `std::shared_mutex` may admit new readers while a writer waits, so busy streams could
/// delay a reload for ever. Here every reader first passes through `queue_mutex_`, which a waiting
/// writer holds, so no new reader gets in. For that reason a thread must never take the shared lock
/// twice: its second call would wait for the writer, while the writer waits for its first lock.
class ConfigLock {
 public:
  using SharedLock = std::shared_lock<std::shared_mutex>;

  [[nodiscard]] SharedLock LockShared() {
    const std::scoped_lock lock(queue_mutex_);
    return SharedLock(mutex_);
  }

  /// Holds both mutexes. Readers can enter again when this lock is destroyed.
  using ExclusiveLock =
      std::pair<std::unique_lock<std::mutex>, std::unique_lock<std::shared_mutex>>;

  /// Waits until all readers have left, and returns the exclusive lock. Gives up after one second
  /// and returns nothing, because new readers are blocked meanwhile and their streams would time
  /// out.
  [[nodiscard]] std::optional<ExclusiveLock> TryLockExclusive() {
    using namespace std::chrono_literals;
    std::unique_lock queue(queue_mutex_);
    std::unique_lock lock(mutex_, std::defer_lock);
    // `std::shared_mutex` has no timed lock, so this loop polls.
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
