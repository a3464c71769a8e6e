#pragma once

#include <chrono>
#include <functional>
#include <thread>

#include "base/event.h"

namespace dotlight::output {

/// A thread of the frame path that runs its job once for each call to `Begin`. Only one thread may
/// call `Begin`, and only after the previous run is done.
class Worker {
 public:
  Worker(const char* name, std::function<void()> job);

  [[nodiscard]] bool realtime() const { return realtime_; }

  void Begin();

  /// Waits up to `time` for the job, and returns whether it is done. The wait is in real time, even
  /// if the job uses a simulated clock.
  bool WaitFor(std::chrono::nanoseconds time);

 private:
  void Run(const std::stop_token& stop);

  std::function<void()> job_;
  Event begun_;
  Event done_;
  std::jthread thread_;
  bool realtime_;
};

}  // namespace dotlight::output
