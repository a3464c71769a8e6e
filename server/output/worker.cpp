#include "server/output/worker.h"

#include <utility>

#include "base/realtime.h"

namespace dotlight::output {

Worker::Worker(const char* name, std::function<void()> job)
    : job_(std::move(job)),
      thread_([this](const std::stop_token& stop) { Run(stop); }),
      realtime_(MakeRealtime(thread_.native_handle(), name)) {
  done_.Set();
}

void Worker::Begin() {
  done_.Clear();
  begun_.Set();
}

bool Worker::WaitFor(std::chrono::nanoseconds time) {
  return done_.is_set() || done_.Wait(std::chrono::steady_clock::now() + time);
}

void Worker::Run(const std::stop_token& stop) {
  MinimizeTimerSlack();
  const std::stop_callback wake(stop, [this] { begun_.Set(); });
  while (begun_.Wait()) {
    begun_.Clear();
    if (stop.stop_requested()) return;
    job_();
    done_.Set();
  }
}

}  // namespace dotlight::output
