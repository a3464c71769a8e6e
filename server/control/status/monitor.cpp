#include "server/control/status/monitor.h"

#include <utility>

namespace dotlight::control {

Monitor::Monitor(std::shared_ptr<const config::Config> config, frame::FrameLoop& loop)
    : loop_(loop), log_(std::move(config)) {
  log_.Update(loop_.ReadSnapshot().health, {});
}

void Monitor::Run(const std::stop_token& stop) {
  output::OutputHealth health;
  while (!stop.stop_requested()) {
    loop_.WaitForSnapshot(stop);
    std::unique_lock lock(mutex_);
    const frame::Snapshot& snapshot = loop_.ReadSnapshot();
    for (const Observer& observer : observers_) observer(snapshot);
    health = snapshot.health;
    const TimePoint latched_at = snapshot.latched_at;
    // Logging may block, so the lock is released first.
    lock.unlock();
    log_.Update(health, latched_at);
  }
}

void Monitor::Inspect(const Observer& observer) const {
  const std::scoped_lock lock(mutex_);
  observer(loop_.ReadSnapshot());
}

Monitor::Subscription Monitor::Subscribe(Observer observer, bool every_frame) {
  const std::scoped_lock lock(mutex_);
  const auto entry = observers_.insert(observers_.end(), std::move(observer));
  if (every_frame) loop_.WantEverySnapshot(true);
  return {&*entry, [this, entry, every_frame](Observer* /*observer*/) {
            const std::scoped_lock unsubscribing(mutex_);
            if (every_frame) loop_.WantEverySnapshot(false);
            observers_.erase(entry);
          }};
}

}  // namespace dotlight::control
