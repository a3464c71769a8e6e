#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace dotlight::engine {

/// A thread of the frame path that runs one job each time it is told to. `Begin` and `Await` take
/// turns, from one thread.
class Worker {
 public:
  Worker(const char* name, std::function<void()> job);

  void Begin();
  void Await();

 private:
  void Run(const std::stop_token& stop);

  std::function<void()> job_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool busy_ = false;
  std::jthread thread_;
};

}  // namespace dotlight::engine
