#include "server/engine/engine.h"

#include <algorithm>

#include "config/budget.h"
#include "server/engine/realtime.h"

namespace dotlight::engine {
namespace {

/// How often chips are checked during a self-test.
constexpr std::chrono::milliseconds kTestCheckInterval{30};

Duration SlowestWireTime(const config::Config& config) {
  Duration slowest{};
  for (const config::Bus& bus : config.buses) slowest = std::max(slowest, config::WireTime(bus));
  return slowest;
}

Scene IdleScene(const config::Config& config, TimePoint start) {
  const auto idle = std::make_shared<effects::Instance>(
      *config.idle, config::Bind(config.idle->parameters, config.idle_arguments));
  return {{.rect = {0, 0, config.canvas}, .visual = idle, .timeline = {.anchor = start}}};
}

/// Of the size that every later one has, so that filling those in does not allocate.
Snapshot FirstSnapshot(effects::Size canvas, const OutputHealth& health) {
  Snapshot snapshot;
  snapshot.canvas = effects::Canvas(canvas);
  snapshot.health = health;
  snapshot.power.resize(health.chips.size());
  return snapshot;
}

}  // namespace

Engine::Engine(const config::Config& config, hal::Platform& platform, hal::Clock& clock)
    : clock_(clock),
      wire_time_(SlowestWireTime(config)),
      sources_(clock),
      compositor_(sources_, config.canvas, IdleScene(config, clock.Now()), config.live_fade),
      budget_(config),
      mapper_(config, budget_),
      output_(config, platform, clock),
      schedule_(config.frame_rate, wire_time_, clock.Now()),
      looks_(Configured(config)),
      snapshots_(FirstSnapshot(config.canvas, output_.health())) {
  for (const config::Chip* chip : config.chips()) {
    requests_.push_back(&chip_mail_.emplace_back(Configured(*chip)).Read());
  }
}

void Engine::Start() {
  thread_ = std::jthread([this](const std::stop_token& stop) {
    WakePunctually();
    while (!stop.stop_requested()) RunFrame();
  });
  realtime_ = MakeRealtime(thread_.native_handle(), "frames");
}

// New settings reach a chip only in the gap after a frame that was budgeted for them.
void Engine::RunFrame() {
  FetchRegisters();
  const Schedule::Slot slot = schedule_.Next(clock_.Now());
  output_.Tend(requests_, test_number_ == 0 ? hal::Chip::kCheckInterval : kTestCheckInterval,
               slot.begin);
  clock_.SleepUntil(slot.begin);

  const TimePoint begun = clock_.Now();
  for (std::size_t chip = 0; chip < requests_.size(); ++chip) {
    requests_[chip] = &chip_mail_[chip].Read();
    budget_.Follow(chip, *requests_[chip], output_.health().chips[chip]);
  }
  const Look& look = looks_.Read();
  const TestFrame& test = tests_.Read();
  const effects::Canvas& canvas = compositor_.Compose(begun, slot.tick);
  test_number_ = test.number;
  if (test.number == 0) {
    mapper_.Map(canvas, compositor_.raw_dots(), look);
  } else {
    mapper_.Map(test, look);
  }
  output_.Write(mapper_.frames(), slot.begin + wire_time_);
  const Duration work = clock_.Now() - begun;

  clock_.SleepUntil(slot.tick);
  const TimePoint latched_at = output_.Latch();
  schedule_.Finished(work, latched_at);
  Publish(canvas, look.brightness, latched_at);
}

void Engine::Publish(const effects::Canvas& canvas, double brightness, TimePoint latched_at) {
  const Offers& offers = compositor_.offers();
  for (std::size_t slot = 0; slot < offers.size(); ++slot) {
    if (offers[slot].id == receipts_[slot].id) continue;
    receipts_[slot] = {offers[slot].id, offers[slot].shown && test_number_ == 0,
                       schedule_.counts().latched, latched_at};
  }
  Snapshot& snapshot = snapshots_.draft();
  snapshot.canvas = canvas;
  snapshot.brightness = brightness;
  snapshot.latched_at = latched_at;
  snapshot.counts = schedule_.counts();
  snapshot.dropped = compositor_.dropped();
  snapshot.health = output_.health();
  snapshot.power = budget_.estimates();
  snapshot.test_number = test_number_;
  snapshot.offers = offers;
  snapshot.receipts = receipts_;
  snapshots_.Publish();
  Announce();
}

void Engine::FetchRegisters() {
  const RegisterRequest& request = register_requests_.Read();
  const hal::Bytes values = output_.Fetch(request);
  if (values.empty()) return;
  dumps_.draft().number = request.number;
  std::ranges::copy(values, dumps_.draft().values.begin());
  dumps_.Publish();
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
