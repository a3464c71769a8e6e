#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace dotlight::engine {

/// A thread of the frame path that runs one job each time it is told to. One thread
/// begins each job, once the last is done.
class Worker {
 public:
  Worker(const char* name, std::function<void()> job);

  [[nodiscard]] bool realtime() const { return realtime_; }

  void Begin();

  /// Returns whether the job is done. The time is real, whatever clock the job goes by.
  bool AwaitFor(std::chrono::nanoseconds time);

 private:
  void Run(const std::stop_token& stop);

  std::function<void()> job_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool busy_ = false;
  std::jthread thread_;
  bool realtime_;
};

}  // namespace dotlight::engine
