#include "server/control/monitor.h"

#include <spdlog/spdlog.h>

#include <utility>

namespace dotlight::control {

Monitor::Monitor(const config::Config& config, engine::Engine& engine)
    : config_(config), engine_(engine), latest_(&engine.ReadSnapshot()) {
  logged_ = latest_->health;
}

void Monitor::Run(const std::stop_token& stop) {
  // A loose wire can come and go many times a second.
  constexpr std::chrono::seconds kLogInterval{1};
  TimePoint log_at;
  while (!stop.stop_requested()) {
    engine_.AwaitSnapshot(stop);
    {
      const std::scoped_lock lock(mutex_);
      latest_ = &engine_.ReadSnapshot();
      for (const Observer& observer : observers_) observer(*latest_);
    }
    if (latest_->latched_at >= log_at && LogChanges(latest_->health)) {
      log_at = latest_->latched_at + kLogInterval;
    }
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

bool Monitor::LogChanges(const engine::OutputHealth& health) {
  bool logged = false;
  const auto compare = [&](std::string_view what, std::error_code& was, std::error_code now) {
    if (std::exchange(was, now) == now) return;
    logged = true;
    if (now) {
      spdlog::error("{} is offline: {}", what, now.message());
    } else {
      spdlog::info("{} works again", what);
    }
  };
  std::size_t index = 0;
  for (const config::Bus& bus : config_.buses) {
    for (const config::Chip& chip : bus.chips) {
      compare(chip.name, logged_.chips[index].error, health.chips[index].error);
      ++index;
    }
  }
  compare("VSYNC", logged_.vsync_error, health.vsync_error);
  return logged;
}

}  // namespace dotlight::control
