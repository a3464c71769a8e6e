#pragma once

#include <mutex>
#include <shared_mutex>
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

  /// Returns once all have left. It opens again when the result is destroyed.
  [[nodiscard]] auto Close() {
    std::unique_lock entrance(entrance_);
    return std::pair(std::move(entrance), std::unique_lock(inside_));
  }

 private:
  std::mutex entrance_;
  std::shared_mutex inside_;
};

}  // namespace dotlight::control
