#include "server/engine/worker.h"

#include <utility>

#include "server/engine/realtime.h"

namespace dotlight::engine {

Worker::Worker(const char* name, std::function<void()> job)
    : job_(std::move(job)),
      thread_([this](const std::stop_token& stop) { Run(stop); }),
      realtime_(MakeRealtime(thread_.native_handle(), name)) {
  done_.Ring();
}

void Worker::Begin() {
  done_.Clear();
  begun_.Ring();
}

bool Worker::AwaitFor(std::chrono::nanoseconds time) {
  return done_.rung() || done_.Await(std::chrono::steady_clock::now() + time);
}

void Worker::Run(const std::stop_token& stop) {
  WakePunctually();
  const std::stop_callback wake(stop, [this] { begun_.Ring(); });
  while (begun_.Await()) {
    begun_.Clear();
    if (stop.stop_requested()) return;
    job_();
    done_.Ring();
  }
}

}  // namespace dotlight::engine
