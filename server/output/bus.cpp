#include "server/output/bus.h"

#include <algorithm>
#include <utility>

#include "config/wire_time.h"
#include "hal/lp581x/driver.h"
#include "hal/lp586x/driver.h"
#include "server/output/watched_devices.h"

namespace dotlight::output {
namespace {

using namespace std::chrono_literals;

/// The approximate wire time of one maintenance step. It is short enough for a step to fit into
/// `FramePacer::kMargin`.
constexpr Seconds kStepWireTime = 300us;
/// The time allowed for the kernel's own work on a transfer.
constexpr Duration kStepOverhead = 100us;

/// Returns how many registers one maintenance step may transfer. A byte takes 9 clock cycles on
/// I²C, including its acknowledge bit.
std::size_t StepBytes(const config::Bus& bus) {
  const auto bytes = static_cast<std::size_t>(kStepWireTime.count() * bus.speed_hz / 9);
  return std::clamp<std::size_t>(bytes, 6, 256);
}

std::unique_ptr<hal::ChipDriver> MakeDriver(const config::ChipSettings& settings,
                                            std::unique_ptr<hal::Link> link, const Clock& clock) {
  if (const auto* lp586x = settings.lp586x()) {
    return std::make_unique<hal::lp586x::Driver>(*lp586x, std::move(link), clock);
  }
  return std::make_unique<hal::lp581x::Driver>(*settings.lp581x(), std::move(link), clock);
}

}  // namespace

Bus::Bus(const config::Bus& config, hal::Platform& platform, Clock& clock,
         FramePending frame_pending)
    : clock_(clock),
      name_(config.name),
      step_bytes_(StepBytes(config)),
      // A read sends the address once more than a write.
      step_time_(config::WireTime(config, step_bytes_ + 1) + kStepOverhead),
      frame_pending_(std::move(frame_pending)),
      thread_(clock, [this] { Run(); }) {
  std::shared_ptr<hal::I2cBus> i2c;
  if (config.type == hal::BusType::kI2c)
    i2c = Watched(platform.OpenI2c(config.device), config.speed_hz, watch_, clock);
  for (const config::Chip& chip : config.chips) {
    auto link = i2c ? hal::MakeI2cLink(i2c, chip.i2c_address())
                    : hal::MakeSpiLink(Watched(platform.OpenSpi(chip.device, config.speed_hz),
                                               config.speed_hz, watch_, clock),
                                       config.speed_hz);
    claims_.push_back(platform.Claim(config.Node(chip), config.Address(chip)));
    chips_.push_back(MakeDriver(chip.settings, std::move(link), clock));
    if (chip.settings.lp586x() != nullptr) broadcast_chips_.push_back(chips_.back().get());
  }
  if (config.broadcast) broadcast_ = hal::MakeI2cLink(i2c, hal::lp586x::kBroadcastAddress);
}

void Bus::TakeOver(std::size_t chip, Bus& old, std::size_t old_chip) {
  std::unique_ptr<hal::ChipDriver>& fresh = chips_[chip];
  std::unique_ptr<hal::ChipDriver>& running = old.chips_[old_chip];
  running->SwapLinks(*fresh);
  running->MarkFrameDirty();
  std::ranges::replace(broadcast_chips_, fresh.get(), running.get());
  fresh.swap(running);
}

bool Bus::HasWork(Job job, TimePoint now) const {
  return ready() && std::ranges::any_of(chips_, [&](const auto& chip) {
           if (job == Job::kFrame) return chip->running();
           return chip->busy() || chip->due() <= now;
         });
}

void Bus::Begin(Job job, TimePoint until) {
  job_ = job;
  until_ = until;
  thread_.Begin();
}

void Bus::RunInline(Job job, TimePoint until) {
  job_ = job;
  until_ = until;
  Run();
}

void Bus::TryRecover() {
  if (!thread_.done()) return;
  if (job_ != Job::kProbe || !probe_passed_) {
    Begin(Job::kProbe);
    return;
  }
  watch_.MarkRecovered();
  // VSYNC kept pulsing while the bus hung, perhaps in the middle of a write, so each chip needs its
  // whole frame again.
  for (const auto& chip : chips_) chip->MarkFrameDirty();
}

void Bus::Run() {
  interrupted_ = false;
  if (job_ == Job::kProbe) {
    probe_passed_ = std::ranges::all_of(chips_, [this](const auto& chip) {
      const TimePoint before = clock_.Now();
      return chip->ProbeBus() != std::errc::timed_out &&
             clock_.Now() - before < BusWatch::kMaxLateness;
    });
    return;
  }
  if (job_ == Job::kFrame) {
    const TimePoint start = clock_.Now();
    frame_whole_ = WriteFrame(start);
    written_at_ = clock_.Now();
    write_time_ = written_at_ - start;
  }
  RunMaintenance();
}

bool Bus::WriteFrame(TimePoint now) {
  // A broadcast is acknowledged even if only one chip receives it, so a chip can miss it unnoticed.
  // Each chip therefore gets its own copy of the frame after a check interval.
  if (broadcast_at_ && now - *broadcast_at_ >= hal::ChipDriver::kCheckInterval) {
    broadcast_at_.reset();
    for (hal::ChipDriver* chip : broadcast_chips_) chip->MarkFrameDirty();
  } else if (broadcast_ && hal::ChipDriver::WriteBroadcast(broadcast_chips_, *broadcast_)) {
    broadcast_at_ = now;
  }
  // A failed write is repeated once. The driver gives a chip up at the third failure in a row, so
  // one burst of noise costs a frame at most, and a chip that has gone stops only one frame.
  bool whole = true;
  for (const auto& chip : chips_) {
    bool written = false;
    for (int attempt = 0; attempt < 2 && !written && ready(); ++attempt) written = chip->Write();
    whole = whole && written;
  }
  return whole;
}

// Maintenance runs in short steps, so that it can stop before it delays a frame. A step begins only
// if it can end by `until_`, and a `kMaintenance` job also stops as soon as a live frame is
// waiting. The first step of that job is exempt from both rules if it is already due. Otherwise a
// nearly full bus or a very fast sender would leave no time to check or recover any chip.
void Bus::RunMaintenance() {
  for (bool forced = job_ == Job::kMaintenance; ready(); forced = false) {
    const TimePoint now = clock_.Now();
    hal::ChipDriver* chip = NextChip(now);
    if (chip == nullptr) return;
    const TimePoint start = std::max(now, chip->due());
    if (start > until_ - step_time_ && !(forced && start == now)) return;
    interrupted_ = job_ == Job::kMaintenance && !forced && frame_pending_();
    if (interrupted_) return;
    // A chip in the middle of a register sequence may need a delay before its next step.
    if (start > now) clock_.SleepUntil(start);
    chip->Step(step_bytes_);
  }
}

hal::ChipDriver* Bus::NextChip(TimePoint now) {
  hal::ChipDriver* waiting = nullptr;
  for (std::size_t i = 1; i <= chips_.size(); ++i) {
    hal::ChipDriver& chip = *chips_[(last_chip_ + i) % chips_.size()];
    // A chip that began to run between the write and VSYNC would not hold the frame.
    if (job_ == Job::kFrame && !chip.running()) continue;
    if (chip.due() <= now && (chip.busy() || job_ != Job::kApplySettings)) {
      last_chip_ = (last_chip_ + i) % chips_.size();
      return &chip;
    }
    if (chip.busy() && (waiting == nullptr || chip.due() < waiting->due())) waiting = &chip;
  }
  return waiting;
}

}  // namespace dotlight::output
