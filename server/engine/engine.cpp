#include "server/engine/engine.h"

#include <algorithm>

#include "config/budget.h"
#include "server/engine/realtime.h"

namespace dotlight::engine {
namespace {

Duration SlowestWireTime(const config::Config& config) {
  Duration slowest{};
  for (const config::Bus& bus : config.buses) slowest = std::max(slowest, config::WireTime(bus));
  return slowest;
}

/// Of the size that every later one has, so that filling those in does not allocate.
Snapshot FirstSnapshot(effects::Size canvas, const OutputHealth& health) {
  Snapshot snapshot;
  snapshot.canvas = effects::Canvas(canvas);
  snapshot.health = health;
  return snapshot;
}

}  // namespace

Engine::Engine(const config::Config& config, hal::Platform& platform, hal::Clock& clock)
    : clock_(clock),
      sources_(config.canvas, clock),
      compositor_(sources_, config.canvas, *config.idle, clock.Now()),
      mapper_(config),
      output_(config, platform, clock),
      schedule_(config.frame_rate, SlowestWireTime(config), clock.Now()),
      snapshots_(FirstSnapshot(config.canvas, output_.health())) {
  for (std::size_t chip = 0; chip < output_.health().chips.size(); ++chip) {
    output_.Connect(chip, mapper_.levels(chip));
  }
}

void Engine::Start() {
  thread_ = std::jthread([this](const std::stop_token& stop) {
    WakePunctually();
    while (!stop.stop_requested()) RunFrame();
  });
  realtime_ = MakeRealtime(thread_.native_handle(), "frames");
}

void Engine::RunFrame() {
  const Schedule::Slot slot = schedule_.Next(clock_.Now());
  clock_.SleepUntil(slot.begin);

  const TimePoint begun = clock_.Now();
  const double brightness = brightness_;
  const effects::Canvas& canvas = compositor_.Compose(begun, slot.tick);
  mapper_.Map(canvas, brightness);
  output_.Write();
  const Duration work = clock_.Now() - begun;

  clock_.SleepUntil(slot.tick);
  const TimePoint latched_at = output_.Latch();
  schedule_.Finished(work, latched_at);
  Publish(canvas, brightness, latched_at);
}

void Engine::Publish(const effects::Canvas& canvas, double brightness, TimePoint latched_at) {
  const Offers& offers = compositor_.offers();
  for (std::size_t slot = 0; slot < offers.size(); ++slot) {
    if (offers[slot].id == receipts_[slot].id) continue;
    receipts_[slot] = {offers[slot].id, offers[slot].shown, schedule_.counts().latched, latched_at};
  }
  Snapshot& snapshot = snapshots_.draft();
  snapshot.canvas = canvas;
  snapshot.brightness = brightness;
  snapshot.latched_at = latched_at;
  snapshot.counts = schedule_.counts();
  snapshot.health = output_.health();
  snapshot.offers = offers;
  snapshot.receipts = receipts_;
  snapshots_.Publish();
  Announce();
}

void Engine::AwaitSnapshot(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { Announce(); });
  announced_.wait(awaited_);
  awaited_ = announced_;
}

void Engine::Announce() {
  ++announced_;
  announced_.notify_one();
}

}  // namespace dotlight::engine
