#include "server/output/worker.h"

#include <utility>

#include "base/realtime.h"

namespace dotlight::output {

Worker::Worker(const char* name, Clock& clock, std::function<void()> job)
    : clock_(clock),
      job_(std::move(job)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {
  MakeRealtime(thread_.native_handle(), name);
  done_.Set();
}

void Worker::Begin() {
  done_.Clear();
  begun_.Set();
}

bool Worker::WaitFor(Duration time) {
  return done() || clock_.WaitForThread(done_, clock_.Now() + time);
}

void Worker::Run(const std::stop_token& stop) {
  MinimizeTimerSlack();
  const std::stop_callback wake(stop, [this] { begun_.Set(); });
  while (clock_.WaitForThread(begun_, TimePoint::max())) {
    begun_.Clear();
    if (stop.stop_requested()) return;
    job_();
    done_.Set();
  }
}

}  // namespace dotlight::output
