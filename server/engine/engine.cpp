#include "server/engine/engine.h"

#include <algorithm>
#include <future>

#include "config/budget.h"
#include "server/engine/realtime.h"

namespace dotlight::engine {
namespace {

/// How often chips are checked during a self-test.
constexpr std::chrono::milliseconds kTestCheckInterval{30};

constexpr std::chrono::milliseconds kAnnounceInterval{200};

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

/// Gives it the size that every later one has, so that filling those in does not allocate.
Snapshot Fitted(Snapshot snapshot, effects::Size canvas, const OutputHealth& health,
                const PowerBudget& budget) {
  if (snapshot.canvas.size() != canvas) snapshot.canvas = effects::Canvas(canvas);
  snapshot.health = health;
  snapshot.power = budget.estimates();
  snapshot.test_number = 0;
  return snapshot;
}

}  // namespace

Engine::Engine(const config::Config& config, hal::Platform& platform, hal::Clock& clock)
    : platform_(platform),
      clock_(clock),
      source_paced_(config.pacing == config::Pacing::kSource),
      sources_(clock),
      compositor_(sources_, config.canvas, IdleScene(config, clock.Now()), config.live_fade),
      budget_(config),
      mapper_(config, budget_),
      schedule_(config.frame_rate, SlowestWireTime(config), clock.Epoch()),
      looks_(Configured(config)) {
  output_ = OpenOutput(config);
  output_->Start();
  snapshots_.Reset(Fitted({}, config.canvas, output_->health(), budget_));
  for (const config::Chip* chip : config.chips()) {
    requests_.push_back(&chip_mail_.emplace_back(Configured(*chip)).Read());
  }
}

void Engine::Start() {
  std::promise<bool> allowed;
  auto answer = allowed.get_future();
  thread_ = std::jthread([this, told = std::move(allowed)](const std::stop_token& stop) mutable {
    WakePunctually();
    const bool realtime = MakeRealtime(pthread_self(), "frames");
    if (realtime && source_paced_) sources_.doorbell().ComeWhenRung();
    told.set_value(realtime);
    while (!stop.stop_requested()) RunFrame();
    sources_.doorbell().Leave();
  });
  realtime_ = answer.get();
}

std::unique_ptr<Output> Engine::OpenOutput(const config::Config& config) {
  const auto frame_waits = [this] {
    return source_paced_ && sources_.doorbell().bell().rung() && clock_.Now() >= earliest_.load();
  };
  return std::make_unique<Output>(config, platform_, clock_, frame_waits, output_.get());
}

std::unique_ptr<Output> Engine::Reconfigure(const config::Config& config,
                                            const config::KeptChips& kept,
                                            std::unique_ptr<Output> output) {
  output->Succeed(*output_, kept);
  output_.swap(output);
  source_paced_ = config.pacing == config::Pacing::kSource;
  compositor_.Reconfigure(config.canvas, config.live_fade);
  budget_.Reconfigure(config, kept);
  mapper_ = Mapper(config, budget_);
  mapped_picture_ = test_number_ = 0;
  schedule_.Retime(config.frame_rate, SlowestWireTime(config));
  tests_.Reset({});
  register_requests_.Reset({});
  snapshots_.Reset(Fitted(snapshots_.Read(), config.canvas, output_->health(), budget_));

  auto old_mail = std::exchange(chip_mail_, std::deque<Mailbox<ChipRequest>>());
  requests_.clear();
  for (const config::Chip* chip : config.chips()) {
    const auto old = kept[requests_.size()];
    requests_.push_back(
        &chip_mail_.emplace_back(old ? old_mail[*old].Read() : Configured(*chip)).Read());
  }
  return output;
}

void Engine::RunFrame() {
  const auto [slot, live] = AwaitSlot();
  const TimePoint begun = clock_.Now();
  sources_.doorbell().bell().Clear();
  const effects::Canvas& canvas = compositor_.Compose(begun, slot.tick, schedule_.origin());
  const Look& look = looks_.Read();
  Map(canvas, look);
  const TimePoint written_at =
      output_->Write(mapper_.frames(), live ? TimePoint() : slot.tick - Schedule::kMargin);
  const Duration work = written_at - begun;

  if (!live) clock_.SleepUntil(slot.tick);
  const TimePoint latched_at = output_->Latch();
  schedule_.Finished(work, latched_at);
  frames_.store(schedule_.counts().latched, std::memory_order_relaxed);
  Publish(canvas, look.brightness, slot.tick, latched_at);
}

// New settings reach a chip only in the gap after a frame that was budgeted for them.
std::pair<Schedule::Slot, bool> Engine::AwaitSlot() {
  FetchRegisters();
  schedule_.Align(clock_.Epoch());
  Schedule::Slot slot = schedule_.Next(clock_.Now(), compositor_.moving());
  earliest_ = schedule_.earliest();
  output_->Tend(requests_, test_number_ == 0 ? hal::Chip::kCheckInterval : kTestCheckInterval,
                slot.begin);
  const bool live = source_paced_ && clock_.AwaitBell(sources_.doorbell().bell(), slot.begin);
  if (live) slot = schedule_.Preempt(clock_.Now());
  if (!live) sources_.doorbell().Roam();
  clock_.SleepUntil(slot.begin);
  return {slot, live};
}

void Engine::Map(const effects::Canvas& canvas, const Look& look) {
  for (std::size_t chip = 0; chip < requests_.size(); ++chip) {
    requests_[chip] = &chip_mail_[chip].Read();
    if (budget_.Follow(chip, *requests_[chip], output_->health().chips[chip])) mapped_picture_ = 0;
  }
  const TestFrame& test = tests_.Read();
  test_number_ = test.number;
  if (test.number != 0) {
    mapper_.Map(test, look);
    mapped_picture_ = 0;
  } else if (mapped_picture_ == compositor_.picture_number() && mapped_look_ == look) {
    mapper_.Repeat(look);
  } else {
    mapper_.Map(canvas, compositor_.raw_dots(), look);
    mapped_picture_ = compositor_.picture_number();
    mapped_look_ = look;
  }
}

void Engine::Publish(const effects::Canvas& canvas, double brightness, TimePoint tick,
                     TimePoint latched_at) {
  const Offers& offers = compositor_.offers();
  const std::size_t slots = sources_.slots_used();
  for (std::size_t slot = 0; slot < slots; ++slot) {
    if (offers[slot].id == receipts_[slot].id) continue;
    receipts_[slot] = {offers[slot].id, offers[slot].shown && test_number_ == 0,
                       schedule_.counts().latched, latched_at};
  }
  Snapshot& snapshot = snapshots_.draft();
  if (snapshot.picture_number != compositor_.picture_number()) snapshot.canvas = canvas;
  snapshot.picture_number = compositor_.picture_number();
  snapshot.brightness = brightness;
  snapshot.tick = std::chrono::system_clock::time_point(tick - schedule_.origin());
  snapshot.latched_at = latched_at;
  snapshot.counts = schedule_.counts();
  snapshot.dropped = compositor_.dropped();
  snapshot.health = output_->health();
  snapshot.power = budget_.estimates();
  snapshot.test_number = test_number_;
  std::copy_n(offers.begin(), slots, snapshot.offers.begin());
  std::copy_n(receipts_.begin(), slots, snapshot.receipts.begin());
  snapshots_.Publish();
  if (followers_ == 0 && test_number_ == 0 && latched_at - announced_at_ < kAnnounceInterval)
    return;
  announced_at_ = latched_at;
  announced_.Ring();
}

void Engine::FetchRegisters() {
  const RegisterRequest& request = register_requests_.Read();
  const hal::Bytes values = output_->Fetch(request);
  if (values.empty()) return;
  dumps_.draft().number = request.number;
  std::ranges::copy(values, dumps_.draft().values.begin());
  dumps_.Publish();
}

void Engine::AwaitSnapshot(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { announced_.Ring(); });
  announced_.Await();
  announced_.Clear();
}

}  // namespace dotlight::engine
