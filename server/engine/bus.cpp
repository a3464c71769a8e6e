#include "server/engine/bus.h"

#include <algorithm>
#include <utility>

#include "config/budget.h"
#include "hal/lp581x/driver.h"
#include "hal/lp586x/driver.h"

namespace dotlight::engine {
namespace {

using namespace std::chrono_literals;

/// A step of upkeep is about this long on the wire, so that one fits the schedule's margin.
constexpr Seconds kStepWireTime = 300us;
/// For the kernel's work on a transfer.
constexpr Duration kStepOverhead = 100us;

constexpr Duration kLongPatience = 150ms;

std::size_t StepBytes(const config::Bus& bus) {
  const auto bytes = static_cast<std::size_t>(kStepWireTime.count() * bus.speed_hz / 9);
  return std::clamp<std::size_t>(bytes, 6, 256);
}

std::unique_ptr<hal::Chip> MakeDriver(const config::ChipSettings& settings,
                                      std::unique_ptr<hal::Link> link, const hal::Clock& clock) {
  if (const auto* matrix = settings.lp586x()) {
    return std::make_unique<hal::lp586x::Driver>(*matrix, std::move(link), clock);
  }
  // An animation must wait for a frame that has left room for it, and for the brightness.
  hal::lp581x::Settings dark = *settings.lp581x();
  dark.playback = hal::lp581x::Playback::kStopped;
  return std::make_unique<hal::lp581x::Driver>(dark, std::move(link), clock);
}

}  // namespace

Bus::Bus(const config::Bus& config, hal::Platform& platform, hal::Clock& clock,
         FrameWaits frame_waits)
    : clock_(clock),
      wire_time_(config::WireTime(config)),
      step_bytes_(StepBytes(config)),
      // A read sends the address once more than a write.
      step_time_(config::WireTime(config, step_bytes_ + 1) + kStepOverhead),
      frame_waits_(std::move(frame_waits)),
      worker_("bus", [this] { Run(); }) {
  std::shared_ptr<hal::I2cBus> i2c;
  if (config.type == hal::BusType::kI2c) i2c = platform.OpenI2c(config.device);
  for (const config::Chip& chip : config.chips) {
    auto link =
        i2c ? hal::MakeI2cLink(i2c, chip.i2c_address())
            : hal::MakeSpiLink(platform.OpenSpi(chip.device, config.speed_hz), config.speed_hz);
    claims_.push_back(platform.Claim(config.Node(chip), config.Address(chip)));
    chips_.push_back(MakeDriver(chip.settings, std::move(link), clock));
    if (chip.settings.lp586x() != nullptr) listeners_.push_back(chips_.back().get());
  }
  if (config.broadcast) broadcast_ = hal::MakeI2cLink(i2c, hal::lp586x::kBroadcastAddress);
}

void Bus::TakeOver(std::size_t chip, Bus& old, std::size_t old_chip) {
  std::unique_ptr<hal::Chip>& fresh = chips_[chip];
  std::unique_ptr<hal::Chip>& running = old.chips_[old_chip];
  running->SwapLinks(*fresh);
  running->SpoilFrame();
  std::ranges::replace(listeners_, fresh.get(), running.get());
  fresh.swap(running);
}

void Bus::Begin(Job job, TimePoint until) {
  job_ = job;
  until_ = until;
  unwatched_ = false;
  worker_.Begin();
}

void Bus::Do(Job job, TimePoint until) {
  job_ = job;
  until_ = until;
  unwatched_ = true;
  Run();
}

// Several polls must find no progress, so that a pause of the whole machine is not taken for a
// hang.
void Bus::Await() {
  constexpr int kPolls = 3;
  std::uint32_t seen = progress_;
  TimePoint since = clock_.Now();
  for (int polls = 0; !hung_ && !worker_.AwaitFor(Patience() / kPolls);) {
    if (progress_ != seen) {
      seen = progress_;
      since = clock_.Now();
      polls = 0;
    } else if (++polls >= kPolls && clock_.Now() - since > wire_time_ + Patience()) {
      hung_ = true;
    }
  }
}

void Bus::Revive() {
  if (!worker_.AwaitFor({})) return;
  if (job_ != Job::kProbe || !probe_passed_) {
    Begin(Job::kProbe);
    return;
  }
  hung_ = false;
  // VSYNC went on without the bus, perhaps in the middle of a write.
  for (const auto& chip : chips_) chip->SpoilFrame();
}

bool Bus::AwaitReturn(Duration patience) {
  hung_ = !worker_.AwaitFor(patience);
  return ready();
}

// Without real-time priority, a busy host can keep a sound worker waiting for a long time.
Duration Bus::Patience() const { return worker_.realtime() ? 30ms : kLongPatience; }

void Bus::Run() {
  const TimePoint start = clock_.Now();
  if (job_ == Job::kProbe) {
    probe_passed_ = std::ranges::all_of(chips_, [this](const auto& chip) {
      const TimePoint before = clock_.Now();
      return chip->Probe() != std::errc::timed_out &&
             clock_.Now() - before < step_time_ + Patience();
    });
    return;
  }
  progressed_at_ = start;
  if (job_ == Job::kFrame) {
    WriteFrame();
    written_at_ = clock_.Now();
    write_time_ = written_at_ - start;
  }
  Tend();
}

void Bus::WriteFrame() {
  // One chip's acknowledge hides another's silence, so each gets a frame of its own afterwards.
  if (broadcast_at_ && progressed_at_ - *broadcast_at_ >= hal::Chip::kCheckInterval) {
    broadcast_at_.reset();
    for (hal::Chip* chip : listeners_) chip->SpoilFrame();
  } else if (broadcast_) {
    if (hal::Chip::WriteTogether(listeners_, *broadcast_)) broadcast_at_ = progressed_at_;
    Progress();
  }
  for (const auto& chip : chips_) {
    if (hung_) return;
    chip->Write();
    Progress();
  }
}

// Nothing can tell a pause of the whole machine from a hang here, so only a long one counts.
void Bus::Progress() {
  ++progress_;
  if (!unwatched_) return;
  const TimePoint now = clock_.Now();
  if (now - std::exchange(progressed_at_, now) > wire_time_ + kLongPatience) hung_ = true;
}

void Bus::Tend() {
  for (bool insist = job_ == Job::kUpkeep; !hung_; insist = false) {
    if (job_ == Job::kUpkeep && !insist && frame_waits_()) return;
    const TimePoint now = clock_.Now();
    hal::Chip* chip = NextChip(now);
    if (chip == nullptr) return;
    const TimePoint start = std::max(now, chip->due());
    if (start > until_ - step_time_ && !(insist && start == now)) return;
    if (start > now) clock_.SleepUntil(start);
    chip->Step(step_bytes_);
    Progress();
  }
}

hal::Chip* Bus::NextChip(TimePoint now) {
  hal::Chip* waiting = nullptr;
  for (std::size_t i = 1; i <= chips_.size(); ++i) {
    hal::Chip& chip = *chips_[(turn_ + i) % chips_.size()];
    if (chip.due() <= now && (chip.busy() || job_ != Job::kSettle)) {
      turn_ = (turn_ + i) % chips_.size();
      return &chip;
    }
    if (chip.busy() && (waiting == nullptr || chip.due() < waiting->due())) waiting = &chip;
  }
  return waiting;
}

}  // namespace dotlight::engine
