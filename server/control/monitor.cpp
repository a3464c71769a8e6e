#include "server/control/monitor.h"

#include <utility>

namespace dotlight::control {

Monitor::Monitor(const config::Config& config, engine::Engine& engine)
    : engine_(engine), log_(config) {
  log_.Update(engine_.ReadSnapshot().health, {});
}

void Monitor::Run(const std::stop_token& stop) {
  engine::OutputHealth health;
  while (!stop.stop_requested()) {
    engine_.AwaitSnapshot(stop);
    std::unique_lock lock(mutex_);
    const engine::Snapshot& snapshot = engine_.ReadSnapshot();
    for (const Observer& observer : observers_) observer(snapshot);
    health = snapshot.health;
    const TimePoint latched_at = snapshot.latched_at;
    // The log may block.
    lock.unlock();
    log_.Update(health, latched_at);
  }
}

void Monitor::Inspect(const Observer& observer) const {
  const std::scoped_lock lock(mutex_);
  observer(engine_.ReadSnapshot());
}

Monitor::Subscription Monitor::Subscribe(Observer observer, bool closely) {
  const std::scoped_lock lock(mutex_);
  const auto entry = observers_.insert(observers_.end(), std::move(observer));
  if (closely) engine_.FollowClosely(true);
  return {&*entry, [this, entry, closely](Observer* /*observer*/) {
            const std::scoped_lock unsubscribing(mutex_);
            if (closely) engine_.FollowClosely(false);
            observers_.erase(entry);
          }};
}

}  // namespace dotlight::control
