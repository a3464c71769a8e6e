#include "server/control/monitor.h"

#include <utility>

namespace dotlight::control {

Monitor::Monitor(const config::Config& config, engine::Engine& engine)
    : engine_(engine), log_(config), latest_(&engine.ReadSnapshot()) {
  log_.Update(latest_->health, latest_->latched_at);
}

void Monitor::Run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    engine_.AwaitSnapshot(stop);
    {
      const std::scoped_lock lock(mutex_);
      latest_ = &engine_.ReadSnapshot();
      for (const Observer& observer : observers_) observer(*latest_);
    }
    log_.Update(latest_->health, latest_->latched_at);
  }
}

void Monitor::Inspect(const Observer& observer) const {
  const std::scoped_lock lock(mutex_);
  observer(*latest_);
}

Monitor::Subscription Monitor::Subscribe(Observer observer) {
  const std::scoped_lock lock(mutex_);
  const auto entry = observers_.insert(observers_.end(), std::move(observer));
  return {&*entry, [this, entry](Observer* /*observer*/) {
            const std::scoped_lock unsubscribing(mutex_);
            observers_.erase(entry);
          }};
}

}  // namespace dotlight::control
