#include "server/frame/frame_loop.h"

#include <algorithm>
#include <future>

#include "base/realtime.h"
#include "config/wire_time.h"

namespace dotlight::frame {
namespace {

/// The time between two checks of a chip during a self-test.
constexpr std::chrono::milliseconds kTestCheckInterval{30};

constexpr std::chrono::milliseconds kAnnounceInterval{200};
/// The time between two frames while the loop rests. They keep the preview and the watchdog going.
constexpr std::chrono::milliseconds kRestInterval{250};

Duration SlowestWireTime(const config::Config& config) {
  Duration slowest{};
  for (const config::Bus& bus : config.buses) slowest = std::max(slowest, config::WireTime(bus));
  return slowest;
}

render::Scene IdleScene(const config::Config& config, TimePoint start) {
  const auto idle = std::make_shared<effects::EffectInstance>(
      *config.idle, config::BindArguments(config.idle->parameters, config.idle_arguments),
      config.canvas.height);
  return {{.rect = {0, 0, config.canvas}, .visual = idle, .timeline = {.anchor = start}}};
}

/// Returns `snapshot` with its buffers at their final sizes, so that filling in later snapshots
/// does not allocate.
Snapshot Preallocated(Snapshot snapshot, effects::Size canvas, const output::OutputHealth& health,
                      const render::PowerBudget& budget) {
  if (snapshot.canvas.size() != canvas) snapshot.canvas = effects::Canvas(canvas);
  snapshot.health = health;
  snapshot.power = budget.estimates();
  snapshot.test_number = 0;
  return snapshot;
}

}  // namespace

FrameLoop::FrameLoop(const config::Config& config, hal::Platform& platform, Clock& clock)
    : platform_(platform),
      clock_(clock),
      source_paced_(config.pacing == config::Pacing::kSource),
      sources_(clock),
      compositor_(config.canvas, IdleScene(config, clock.Now()), config.live_fade),
      budget_(config),
      mapper_(config, budget_),
      pacer_(config.frame_rate, SlowestWireTime(config), clock.Epoch()),
      adjustments_(render::InitialAdjustments(config)) {
  output_ = OpenOutput(config);
  output_->Start();
  snapshots_.Reset(Preallocated({}, config.canvas, output_->health(), budget_));
  for (const config::Chip* chip : config.chips()) {
    targets_.push_back(&chip_mailboxes_.emplace_back(config::InitialTarget(*chip)).Read());
  }
}

void FrameLoop::Start(SocketReader* sockets) {
  std::promise<bool> granted;
  auto answer = granted.get_future();
  thread_ = std::jthread(
      [this, sockets, promise = std::move(granted)](const std::stop_token& stop) mutable {
        MinimizeTimerSlack();
        const bool realtime = MakeRealtime(pthread_self(), "frames");
        FrameSignal& signal = sources_.frame_signal();
        signal.Attach(sockets, realtime && source_paced_);
        const std::stop_callback wake(stop, [this] { EndRest(); });
        promise.set_value(realtime);
        while (!stop.stop_requested()) RunFrame();
        signal.Detach();
      });
  realtime_ = answer.get();
}

std::unique_ptr<output::Output> FrameLoop::OpenOutput(const config::Config& config) {
  const auto frame_pending = [this] {
    return source_paced_ && clock_.Now() >= earliest_.load() && sources_.frame_signal().Pending();
  };
  return std::make_unique<output::Output>(config, platform_, clock_, frame_pending, output_.get());
}

std::unique_ptr<output::Output> FrameLoop::Reconfigure(const config::Config& config,
                                                       const config::KeptChips& kept,
                                                       std::unique_ptr<output::Output> output) {
  output->TakeOverFrom(*output_, kept);
  output_.swap(output);
  source_paced_ = config.pacing == config::Pacing::kSource;
  compositor_.Reconfigure(config.canvas, config.live_fade);
  budget_.Reconfigure(config, kept);
  mapper_ = render::Mapper(config, budget_);
  mapped_picture_ = test_number_ = 0;
  in_standby_ = false;
  pacer_.Reconfigure(config.frame_rate, SlowestWireTime(config));
  test_frames_.Reset({});
  register_requests_.Reset({});
  snapshots_.Reset(Preallocated(snapshots_.Read(), config.canvas, output_->health(), budget_));

  auto old_mailboxes = std::exchange(chip_mailboxes_, std::deque<Mailbox<config::ChipTarget>>());
  targets_.clear();
  for (const config::Chip* chip : config.chips()) {
    const auto old = kept[targets_.size()];
    targets_.push_back(
        &chip_mailboxes_
             .emplace_back(old ? old_mailboxes[*old].Read() : config::InitialTarget(*chip))
             .Read());
  }
  return output;
}

void FrameLoop::RunFrame() {
  const auto [timing, live] = WaitForNextFrame();
  const TimePoint begun = clock_.Now();
  sources_.frame_signal().Clear();
  const effects::Canvas& canvas = compositor_.Compose(sources_.Read(std::max(begun, timing.tick)),
                                                      begun, timing.tick, pacer_.origin());
  sources_.MarkCovered(compositor_.source_states());
  const render::OutputAdjustments& wanted = adjustments_.Read();
  fading_ = timing.tick < wanted.fade.end();
  const render::OutputAdjustments adjustments = wanted.At(timing.tick);
  Map(canvas, adjustments);
  auto frame =
      output_->Write(mapper_.levels(), live ? TimePoint() : timing.tick - FramePacer::kMargin);
  latched_ = frame.has_value();
  TimePoint ended_at;
  if (frame) {
    const Duration work = frame->written_at() - begun;
    if (!live) clock_.SleepUntil(timing.tick);
    ended_at = output_->Latch(std::move(*frame));
    pacer_.Finished(work, ended_at);
  } else {
    ended_at = clock_.Now();
    pacer_.Withheld();
  }
  frames_.fetch_add(1, std::memory_order_relaxed);
  Publish(canvas, adjustments.brightness, timing.tick, ended_at);
}

// New settings are sent to a chip only after a frame that the power budget has limited for them.
// That is why maintenance gets `targets_`, which `Map` read, and not the newest targets.
std::pair<FramePacer::Timing, bool> FrameLoop::WaitForNextFrame() {
  FetchRegisters();
  pacer_.Align(clock_.Epoch());
  // After a withheld frame or a rest, the next tick must come soon even if the picture stands
  // still.
  FramePacer::Timing timing =
      pacer_.Next(clock_.Now(), compositor_.moving() || fading_ || !latched_ || resting_);
  earliest_ = pacer_.earliest();
  resting_ = MayRest();
  if (resting_) timing.begin = clock_.Now() + kRestInterval;

  FrameSignal& signal = sources_.frame_signal();
  const Duration check_interval =
      test_number_ == 0 ? hal::ChipDriver::kCheckInterval : kTestCheckInterval;
  bool live = false;
  // Maintenance stops for any datagram. If that brought no frame, maintenance goes on.
  for (bool maintained = false; !maintained && !live;) {
    maintained = output_->RunMaintenance(targets_, check_interval, timing.begin) ||
                 clock_.Now() >= timing.begin;
    live = (source_paced_ || resting_) && signal.Wait(maintained ? timing.begin : TimePoint());
  }
  if (!live) signal.RestoreAffinity();
  live = live || resting_;
  if (live) timing = pacer_.Preempt(clock_.Now());
  signal.SleepUntil(timing.begin);
  return {timing, live};
}

// The loop rests only from the second frame in standby on. `in_standby_` was then set before the
// last frame read the mailboxes, so whoever has changed one since has also called for a wake-up.
bool FrameLoop::MayRest() {
  const auto wants_standby = [](const config::ChipTarget* target) {
    return target->settings->standby;
  };
  const bool in_standby = std::ranges::all_of(targets_, wants_standby) && output_->AllInStandby();
  if (!in_standby && !in_standby_) return false;
  return in_standby_.exchange(in_standby) && in_standby && test_number_ == 0 &&
         every_snapshot_users_ == 0 &&
         std::ranges::none_of(compositor_.source_states(), &render::SourceState::live);
}

void FrameLoop::Map(const effects::Canvas& canvas, const render::OutputAdjustments& adjustments) {
  for (std::size_t chip = 0; chip < targets_.size(); ++chip) {
    targets_[chip] = &chip_mailboxes_[chip].Read();
    if (budget_.UpdateChip(chip, *targets_[chip], output_->health().chips[chip]))
      mapped_picture_ = 0;
  }
  const render::TestFrame& test = test_frames_.Read();
  test_number_ = test.number;
  if (test.number != 0) {
    mapper_.Map(test, adjustments);
    mapped_picture_ = 0;
  } else if (mapped_picture_ == compositor_.picture_number() &&
             mapped_adjustments_ == adjustments) {
    mapper_.Repeat(adjustments);
  } else {
    mapper_.Map(canvas, compositor_.raw_dots(), adjustments);
    mapped_picture_ = compositor_.picture_number();
    mapped_adjustments_ = adjustments;
  }
}

void FrameLoop::Publish(const effects::Canvas& canvas, double brightness, TimePoint tick,
                        TimePoint latched_at) {
  const render::SourceStates& source_states = compositor_.source_states();
  const std::size_t slots = sources_.slots_used();
  for (std::size_t slot = 0; slot < slots; ++slot) {
    if (!latched_ || source_states[slot].id == latched_frames_[slot].id) continue;
    latched_frames_[slot] = {source_states[slot].id, source_states[slot].shown && test_number_ == 0,
                             pacer_.counts().latched, latched_at};
  }
  Snapshot& snapshot = snapshots_.draft();
  if (snapshot.picture_number != compositor_.picture_number()) snapshot.canvas = canvas;
  snapshot.picture_number = compositor_.picture_number();
  snapshot.brightness = brightness;
  snapshot.tick = std::chrono::system_clock::time_point(tick - pacer_.origin());
  snapshot.latched_at = latched_at;
  snapshot.counts = pacer_.counts();
  snapshot.dropped = compositor_.dropped();
  snapshot.health = output_->health();
  snapshot.power = budget_.estimates();
  snapshot.test_number = test_number_;
  std::copy_n(source_states.begin(), slots, snapshot.source_states.begin());
  std::copy_n(latched_frames_.begin(), slots, snapshot.latched_frames.begin());
  snapshots_.Publish();
  if (every_snapshot_users_ == 0 && test_number_ == 0 &&
      latched_at - announced_at_ < kAnnounceInterval)
    return;
  announced_at_ = latched_at;
  announced_.Set();
}

void FrameLoop::FetchRegisters() {
  const output::RegisterRequest& request = register_requests_.Read();
  const hal::Bytes values = output_->Fetch(request);
  if (values.empty()) return;
  dumps_.draft().number = request.number;
  std::ranges::copy(values, dumps_.draft().values.begin());
  dumps_.Publish();
}

void FrameLoop::WaitForSnapshot(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { announced_.Set(); });
  announced_.Wait();
  announced_.Clear();
}

}  // namespace dotlight::frame
