#include "server/engine/worker.h"

#include <utility>

#include "server/engine/realtime.h"

namespace dotlight::engine {

Worker::Worker(const char* name, std::function<void()> job)
    : job_(std::move(job)),
      thread_([this](const std::stop_token& stop) { Run(stop); }),
      realtime_(MakeRealtime(thread_.native_handle(), name)) {}

void Worker::Begin() {
  {
    const std::scoped_lock lock(mutex_);
    busy_ = true;
  }
  changed_.notify_one();
}

bool Worker::AwaitFor(std::chrono::nanoseconds time) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, time, [this] { return !busy_; });
}

void Worker::Run(const std::stop_token& stop) {
  WakePunctually();
  const std::stop_callback wake(stop, [this] { Begin(); });
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return busy_; });
    lock.unlock();
    if (stop.stop_requested()) return;
    job_();
    lock.lock();
    busy_ = false;
    lock.unlock();
    changed_.notify_one();
  }
}

}  // namespace dotlight::engine
