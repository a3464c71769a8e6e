#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <stop_token>
#include <utility>

#include "config/config.h"
#include "server/control/status/health_log.h"
#include "server/frame/frame_loop.h"

namespace dotlight::control {

/// Handles the frame loop's snapshots, so that the frame thread need not: it shares them with other
/// threads, calls the subscribers, and logs failures of the hardware. Any thread may call the
/// methods.
class Monitor {
 public:
  using Observer = std::function<void(const frame::Snapshot&)>;

  /// After a subscription is destroyed, its observer is not running and will not run again.
  using Subscription = std::unique_ptr<Observer, std::function<void(Observer*)>>;

  /// `loop` must outlive the monitor.
  Monitor(std::shared_ptr<const config::Config> config, frame::FrameLoop& loop);

  /// Returns the lock that `Reconfigure` needs. It also keeps all readers from the snapshots.
  [[nodiscard]] std::unique_lock<std::mutex> Lock() { return std::unique_lock(mutex_); }
  /// Resets the health log for a new configuration. `Run` must not be running.
  void Reconfigure(std::shared_ptr<const config::Config> config) {
    log_.Reset(std::move(config), loop_.ReadSnapshot().health.buses);
  }

  /// Handles the frame loop's snapshots until a stop is requested.
  void Run(const std::stop_token& stop);

  /// Calls `observer` with the newest snapshot. The observer must not block or call the monitor.
  void Inspect(const Observer& observer) const;
  /// Calls `observer` with each snapshot that `FrameLoop::WaitForSnapshot` announces. With
  /// `every_frame`, the snapshot of every frame is announced. The observer must not block or call
  /// the monitor.
  [[nodiscard]] Subscription Subscribe(Observer observer, bool every_frame = false);

 private:
  frame::FrameLoop& loop_;
  HealthLog log_;

  /// This mutex guards the observers, and the reading of the frame loop's snapshots.
  mutable std::mutex mutex_;
  std::list<Observer> observers_;
};

}  // namespace dotlight::control
