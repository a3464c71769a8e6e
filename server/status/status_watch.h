#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "dotlight/v1/controller.pb.h"
#include "server/status/status_service.h"

namespace dotlight::status {

/// One client's `WatchStatus` call, over any transport. Only one thread at a time may use a watch.
class StatusWatch {
 public:
  static constexpr int kMaxWatches = 64;

  /// `wake` is called on another thread when `due` has come forward, and must not block. `service`
  /// must outlive the watch. Throws a refusal for a wrong interval, or for one watch too many.
  StatusWatch(StatusService& service, const v1::WatchStatusRequest& request, bool read_only,
              std::function<void()> wake);

  /// Returns the time from which `Take` may have a message.
  [[nodiscard]] TimePoint due() const { return changed_ ? TimePoint() : sent_at_ + interval_; }

  /// Returns a message, if there is news or the interval is over.
  std::optional<v1::WatchStatusResponse> Take(TimePoint now);

 private:
  StatusService& service_;
  Duration interval_;
  bool read_only_;
  StatusService::Status last_;
  TimePoint sent_at_;
  std::atomic<bool> changed_ = true;
  Subscription counted_;
  Subscription subscription_;
};

}  // namespace dotlight::status
