#pragma once

#include <mutex>
#include <stop_token>

#include "server/common/api_error.h"

namespace dotlight {

/// Ends the calls that wait for long, so that the API's servers can stop without waiting for them.
/// Such a call takes a token when it begins. Any thread may call the methods.
class SlowCalls {
 public:
  [[nodiscard]] std::stop_token token() const {
    const std::scoped_lock lock(mutex_);
    return source_.get_token();
  }

  /// Stops the slow calls that are under way, and all that begin before `Resume`.
  void Stop() {
    const std::scoped_lock lock(mutex_);
    source_.request_stop();
  }

  void Resume() {
    const std::scoped_lock lock(mutex_);
    source_ = {};
  }

  static void ThrowIfStopped(const std::stop_token& stop) {
    if (stop.stop_requested()) Refuse(ErrorCode::kUnavailable, "the API is stopping");
  }

 private:
  mutable std::mutex mutex_;
  std::stop_source source_;
};

}  // namespace dotlight
