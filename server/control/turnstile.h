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
class Turnstile {
 public:
  using Pass = std::shared_lock<std::shared_mutex>;

  [[nodiscard]] Pass Enter() {
    const std::scoped_lock lock(entrance_);
    return Pass(inside_);
  }

  /// It is open again once this is gone.
  using Closure = std::pair<std::unique_lock<std::mutex>, std::unique_lock<std::shared_mutex>>;

  /// Returns once all have left. If they take so long that the streams that wait would time out,
  /// it stays open, and gives nothing.
  [[nodiscard]] std::optional<Closure> Close() {
    using namespace std::chrono_literals;
    std::unique_lock entrance(entrance_);
    std::unique_lock inside(inside_, std::defer_lock);
    for (const auto end = std::chrono::steady_clock::now() + 1s; !inside.try_lock();) {
      if (std::chrono::steady_clock::now() > end) return std::nullopt;
      std::this_thread::sleep_for(1ms);
    }
    return Closure(std::move(entrance), std::move(inside));
  }

 private:
  std::mutex entrance_;
  std::shared_mutex inside_;
};

}  // namespace dotlight::control
