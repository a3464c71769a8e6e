#include "server/output/bus_thread.h"

#include <utility>

#include "base/realtime.h"

namespace dotlight::output {

BusThread::BusThread(Clock& clock, std::function<void()> job)
    : clock_(clock),
      job_(std::move(job)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {
  MakeRealtime(thread_.native_handle(), "bus");
  done_.Set();
}

void BusThread::Begin() {
  done_.Clear();
  begun_.Set();
}

bool BusThread::WaitFor(Duration time) {
  return done() || clock_.WaitForThread(done_, clock_.Now() + time);
}

void BusThread::Run(const std::stop_token& stop) {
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
