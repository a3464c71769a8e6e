#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>

#include "base/clock.h"
#include "dotlight/v1/controller.pb.h"

namespace dotlight::control {

/// One client's `WatchStatus` call, over any transport. Only one thread at a time may use a watch.
class StatusWatch {
 public:
  static constexpr std::chrono::milliseconds kPollInterval{100};

  using Status = std::shared_ptr<const v1::GetStatusResponse>;

  /// Throws `ApiError` if the request's interval is out of range.
  StatusWatch(const v1::WatchStatusRequest& request, bool read_only, std::function<Status()> read);

  /// Returns a message if one is due. Call this every `kPollInterval`, or less often for a slow
  /// client.
  std::optional<v1::WatchStatusResponse> Poll(TimePoint now);

 private:
  Duration interval_;
  bool read_only_;
  std::function<Status()> read_;
  Status last_;
  TimePoint sent_at_;
};

}  // namespace dotlight::control
