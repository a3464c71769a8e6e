#pragma once

#include <functional>
#include <thread>

#include "base/clock.h"
#include "base/event.h"

namespace dotlight::output {

/// The real-time thread of one bus. It runs its job once for each call to `Begin`. Only one thread
/// may call `Begin`, and only after the previous run is done.
class BusThread {
 public:
  /// `clock` must outlive the thread.
  BusThread(Clock& clock, std::function<void()> job);

  void Begin();

  /// Returns whether no job is running.
  [[nodiscard]] bool done() const { return done_.is_set(); }

  /// Waits up to `time` for the job, and returns whether it is done.
  bool WaitFor(Duration time);

 private:
  void Run(const std::stop_token& stop);

  Clock& clock_;
  std::function<void()> job_;
  Event begun_;
  Event done_;
  std::jthread thread_;
};

}  // namespace dotlight::output
