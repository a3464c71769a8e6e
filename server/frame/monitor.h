#pragma once

#include <memory>
#include <mutex>
#include <thread>

#include "base/change_signal.h"
#include "server/frame/frame_loop.h"

namespace dotlight::frame {

/// Shares the frame loop's snapshots with other threads, and announces them on a thread of its own,
/// so that the frame thread need not. Any thread may call the methods.
class Monitor {
 public:
  /// `loop` must outlive the monitor.
  explicit Monitor(FrameLoop& loop) : loop_(loop) {}

  /// Starts to announce snapshots. Call it once.
  void Start() { thread_ = std::jthread(std::bind_front(&Monitor::Run, this)); }

  /// Calls `read` with the newest snapshot, and returns its result. It must not block or call the
  /// monitor.
  auto Inspect(const auto& read) const {
    const std::scoped_lock lock(mutex_);
    return read(loop_.ReadSnapshot());
  }

  /// Calls `observer` after every frame. It must not block.
  [[nodiscard]] Subscription OnEveryFrame(std::function<void()> observer) const;

  /// Returns the signal that is notified about five times a second, and after every test frame.
  [[nodiscard]] const ChangeSignal& reports() const { return reports_; }

  /// Acts as `FrameLoop::Reconfigure`, while no snapshot is being read.
  std::unique_ptr<output::Output> Reconfigure(const config::Config& config,
                                              const config::KeptChips& kept,
                                              std::unique_ptr<output::Output> output);

 private:
  void Run(const std::stop_token& stop);

  FrameLoop& loop_;
  mutable std::mutex mutex_;  ///< This mutex guards the reading of snapshots.
  ChangeSignal frames_;
  ChangeSignal reports_;
  std::jthread thread_;
};

}  // namespace dotlight::frame
