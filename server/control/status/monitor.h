#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <stop_token>

#include "config/config.h"
#include "server/control/status/health_log.h"
#include "server/frame/frame_loop.h"

namespace dotlight::control {

/// Takes the engine's snapshots off the frame path: shares them with other threads, tells
/// subscribers, and logs failures of the hardware. Any thread may call.
class Monitor {
 public:
  using Observer = std::function<void(const frame::Snapshot&)>;

  /// Once it is destroyed, its observer is not running and will not run again.
  using Subscription = std::unique_ptr<Observer, std::function<void(Observer*)>>;

  /// The arguments must outlive the monitor.
  Monitor(const config::Config& config, frame::FrameLoop& loop);

  /// After a reload, while it does not run.
  void Reconfigure() { log_.Forget(); }

  /// Follows the engine until a stop is requested.
  void Run(const std::stop_token& stop);

  /// Observers, here and below, must not block or call the monitor.
  void Inspect(const Observer& observer) const;
  /// It gets those that `FrameLoop::WaitForSnapshot` does, or if it follows `every_frame`, all.
  [[nodiscard]] Subscription Subscribe(Observer observer, bool every_frame = false);

 private:
  frame::FrameLoop& loop_;
  HealthLog log_;

  mutable std::mutex mutex_;  ///< Guards what follows, and the engine's snapshots.
  std::list<Observer> observers_;
};

}  // namespace dotlight::control
