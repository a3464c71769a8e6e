#include "server/frame/monitor.h"

#include <pthread.h>

#include <utility>

namespace dotlight::frame {

Subscription Monitor::OnEveryFrame(std::function<void()> observer) const {
  Subscription subscription = frames_.Subscribe(std::move(observer));
  loop_.WantEverySnapshot(true);
  return EndedBy([this, kept = std::move(subscription)] { loop_.WantEverySnapshot(false); });
}

std::unique_ptr<output::Output> Monitor::Reconfigure(const config::Config& config,
                                                     const config::KeptChips& kept,
                                                     std::unique_ptr<output::Output> output) {
  const std::scoped_lock lock(mutex_);
  return loop_.Reconfigure(config, kept, std::move(output));
}

void Monitor::Run(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "monitor");
  for (TimePoint report_at; !stop.stop_requested();) {
    loop_.WaitForSnapshot(stop);
    frames_.Notify();
    const bool reports = Inspect([&](const Snapshot& snapshot) {
      if (snapshot.test_number == 0 && snapshot.latched_at < report_at) return false;
      report_at = snapshot.latched_at + std::chrono::milliseconds(190);
      return true;
    });
    if (reports) reports_.Notify();
  }
}

}  // namespace dotlight::frame
