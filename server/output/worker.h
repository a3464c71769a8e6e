#pragma once

#include <chrono>
#include <functional>
#include <thread>

#include "base/event.h"

namespace dotlight::output {

/// A thread of the frame path that runs one job each time it is told to. One thread
/// begins each job, once the last is done.
class Worker {
 public:
  Worker(const char* name, std::function<void()> job);

  [[nodiscard]] bool realtime() const { return realtime_; }

  void Begin();

  /// Returns whether the job is done. The time is real, whatever clock the job goes by.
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
