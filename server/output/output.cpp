#include "server/output/output.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace dotlight::output {
namespace {

/// The length of the VSYNC pulse. The extra 5% covers the chips' oscillator error of 3%.
constexpr Duration kVsyncPulseTime = hal::lp586x::kVsyncHighTime * 105 / 100;

constexpr Duration kPowerOnTime =
    std::max<Duration>(hal::lp586x::kPowerOnTime, hal::lp581x::kPowerOnTime);

/// The time to wait for a hung transfer at exit. Linux times an I²C transfer out after one second.
constexpr std::chrono::milliseconds kExitTimeout{1200};

}  // namespace

// Jobs run inline only with source pacing and a single bus. A live frame is too urgent to wait for
// a bus's thread to wake up, and with one bus a hang cannot delay any other bus.
Output::Output(const config::Config& config, hal::Platform& platform, Clock& clock,
               const Bus::FramePending& frame_pending, const Output* previous)
    : clock_(clock),
      may_run_inline_(config.pacing == config::Pacing::kSource && config.buses.size() == 1) {
  const auto open = [&](const hal::LineId& id) {
    std::shared_ptr<hal::OutputLine> line;
    for (const auto& [other, opened] : previous != nullptr ? previous->lines_ : lines_) {
      // One line cannot be both VSYNC and enable, so it is opened twice then, which fails.
      if (platform.Resolve(other) == platform.Resolve(id) && opened.get() != vsync_) line = opened;
    }
    return lines_.emplace_back(id, line ? line : platform.OpenLine(id)).second.get();
  };
  if (config.vsync) vsync_ = open(*config.vsync);
  if (config.enable) enable_ = open(*config.enable);
  for (const config::Bus& bus : config.buses) {
    buses_.push_back(std::make_unique<Bus>(bus, platform, clock, frame_pending));
  }
  for (const config::Chip* chip : config.chips()) on_exit_.push_back(chip->on_exit);
  health_.chips.resize(on_exit_.size());
  health_.buses.resize(buses_.size());
  working_.reserve(buses_.size());
}

Output::~Output() {
  run_inline_ = false;
  if (started_) ApplyExitState();
  bool returned = false;
  for (const auto& bus : buses_) {
    if (bus->ready() || !bus->WaitFor(kExitTimeout)) continue;
    bus->watch().MarkRecovered();
    returned = true;
  }
  if (started_ && returned) ApplyExitState();
  for (auto& bus : buses_) {
    // A thread that is still blocked in the kernel cannot be joined, so its bus is leaked until the
    // process ends.
    if (!bus->WaitFor(kExitTimeout)) std::ignore = bus.release();
  }
}

template <typename Visit>
void Output::ForEachChip(Visit visit) {
  std::size_t first = 0;
  for (const auto& bus : buses_) {
    for (std::size_t i = 0; bus->ready() && i < bus->chips().size(); ++i) {
      visit(*bus->chips()[i], first + i);
    }
    first += bus->chips().size();
  }
}

void Output::Start() {
  started_ = true;
  SetEnabled(true);
  Run(Bus::Job::kApplySettings);
  run_inline_ = may_run_inline_;
}

// The order matters. The chips that are not kept are turned off first, through the old output: a
// removed chip would otherwise stay lit, and a changed chip must not be turned off after its new
// driver has started it. Then the running drivers of the kept chips move to the new buses. `Start`
// comes last, so that it finds those chips already set up and they do not blink.
void Output::TakeOverFrom(Output& previous, const config::KeptChips& kept) {
  // Clearing `started_` stops the old output's destructor from applying the exit state to chips
  // that this output drives by then.
  previous.run_inline_ = previous.started_ = false;
  std::vector<bool> skipped(previous.on_exit_.size());
  for (const auto& old : kept) {
    if (old) skipped[*old] = true;
  }
  previous.WriteBlackFrame(skipped);
  previous.ForEachChip([&](hal::ChipDriver& chip, std::size_t index) {
    config::ChipSettings off = previous.on_exit_[index];
    off->standby = true;
    if (!skipped[index]) chip.Apply(*off, 0);
  });
  previous.Run(Bus::Job::kApplySettings);
  // A shared line keeps its state. A shared enable line must stay high, or the kept chips would
  // lose their settings. After an error, a shared VSYNC line may still be high.
  if (previous.enable_ != enable_) previous.SetEnabled(false);
  enabled_ = previous.enabled_ && !previous.health_.enable_error;
  if (previous.vsync_ == vsync_) health_.vsync_error = previous.health_.vsync_error;

  for (std::size_t index = 0; index < kept.size(); ++index) {
    const std::optional<std::size_t> old = kept[index];
    if (!old) continue;
    const auto [old_bus, old_index_on_bus] = previous.FindChip(*old);
    const auto [bus, index_on_bus] = FindChip(index);
    health_.chips[index] = previous.health_.chips[*old];
    if (old_bus->ready()) {
      bus->TakeOver(index_on_bus, *old_bus, old_index_on_bus);
    } else {
      // The thread of a hung bus still uses its drivers, so this chip starts again with a new one.
      bus->chips()[index_on_bus]->ContinueCounts(health_.chips[index]);
    }
  }
  for (const auto& bus : buses_) {
    for (const auto& old_bus : previous.buses_) {
      if (old_bus->name() == bus->name()) bus->watch().AddFailures(old_bus->watch().failures());
    }
  }
  Start();
}

std::optional<WholeFrame> Output::Write(std::span<const std::span<const std::uint16_t>> levels,
                                        TimePoint until) {
  ForEachChip([&](hal::ChipDriver& chip, std::size_t index) { chip.SetFrame(levels[index]); });
  return Flush(until);
}

std::optional<WholeFrame> Output::Flush(TimePoint until) {
  latched_ = false;
  TimePoint written_at = clock_.Now();
  // If lowering VSYNC failed, it may still be high, and no PWM register may be written while it is.
  const bool vsync_low = !health_.vsync_error || !vsync_->Set(false);
  if (!vsync_low || !Run(Bus::Job::kFrame, until)) {
    ForEachChip([](hal::ChipDriver& chip, std::size_t /*index*/) { chip.ForgetFrames(); });
    return std::nullopt;
  }
  for (const Bus* bus : working_) {
    if (bus->ready()) written_at = std::max(written_at, bus->written_at());
  }
  return WholeFrame(written_at);
}

TimePoint Output::Latch(WholeFrame /*frame*/) {
  latched_ = true;
  if (vsync_ == nullptr || working_.empty()) return clock_.Now();
  const std::error_code rise = vsync_->Set(true);
  const TimePoint rose_at = clock_.Now();
  clock_.SleepUntil(rose_at + kVsyncPulseTime);
  const std::error_code fall = vsync_->Set(false);
  health_.vsync_error = rise ? rise : fall;
  if (rise) ForEachChip([](hal::ChipDriver& chip, std::size_t /*index*/) { chip.ForgetFrames(); });
  return rose_at;
}

bool Output::RunMaintenance(std::span<const config::ChipTarget* const> targets,
                            Duration check_interval, TimePoint until) {
  for (const auto& bus : buses_) {
    if (!bus->ready()) bus->TryRecover();
  }
  // A line whose GPIO chip has gone or was replaced shows that only when it is set.
  if (enable_ != nullptr && enabled_ && !health_.enable_error &&
      std::ranges::count(health_.chips, hal::ChipState::kOffline, &hal::ChipHealth::state) > 0)
    health_.enable_error = enable_->Set(true);
  // When every chip is in standby, the enable line can turn their power off. Without any
  // chip it stays high, so that new chips can be found.
  SetEnabled(on_exit_.empty() || !std::ranges::all_of(targets, [](const auto* target) {
               return target->settings->standby;
             }));

  ForEachChip([&](hal::ChipDriver& chip, std::size_t index) {
    const config::ChipTarget& target = *targets[index];
    if ((latched_ || target.settings->standby) && chip.requested_revision() != target.revision) {
      chip.Apply(*target.settings, target.revision);
    }
    chip.CheckSoon(check_interval);
  });
  return Run(Bus::Job::kMaintenance, until);
}

bool Output::AllInStandby() const {
  return std::ranges::all_of(buses_, [](const auto& bus) {
    return bus->ready() && std::ranges::all_of(bus->chips(), [](const auto& chip) {
             return chip->health().state == hal::ChipState::kStandby && !chip->busy();
           });
  });
}

hal::Bytes Output::Fetch(const RegisterRequest& request) {
  hal::Bytes values;
  if (request.number == fetch_done_) return values;
  ForEachChip([&](hal::ChipDriver& chip, std::size_t index) {
    if (index != request.chip) return;
    if (std::exchange(fetch_begun_, request.number) != request.number)
      chip.RequestRead(request.registers);
    if (chip.read_pending()) return;
    fetch_done_ = request.number;
    values = chip.last_read();
  });
  return values;
}

bool Output::Run(Bus::Job job, TimePoint until) {
  working_.clear();
  const TimePoint now = clock_.Now();
  for (const auto& bus : buses_) {
    if (!bus->HasWork(job, now)) continue;
    working_.push_back(bus.get());
    if (run_inline_) {
      bus->RunInline(job, until);
    } else {
      bus->Begin(job, until);
    }
  }
  // All buses are polled during each wait, so that two that hang together are given up together.
  bool finished = true;
  for (Bus* bus : working_) {
    while (bus->ready() && !bus->WaitFor(BusWatch::kPollInterval)) {
      for (Bus* each : working_) each->watch().Poll(clock_.Now());
    }
    if (!bus->ready()) continue;
    finished = finished && (job == Bus::Job::kFrame ? bus->frame_whole() : !bus->interrupted());
  }
  if (!working_.empty() || job != Bus::Job::kMaintenance) UpdateHealth();
  return finished;
}

void Output::UpdateHealth() {
  auto health = health_.chips.begin();
  auto bus_health = health_.buses.begin();
  for (const auto& bus : buses_) {
    *bus_health++ = {bus->HasWork(Bus::Job::kFrame, {}) ? bus->write_time() : Duration(),
                     bus->watch().failures(), bus->watch().speed_ratio()};
    for (const auto& chip : bus->chips()) {
      if (bus->ready()) {
        *health = chip->health();
      } else {
        health->state = hal::ChipState::kOffline;
        health->error = hal::MakeError(hal::ChipError::kBusHangs);
        health->dots.healthy.reset();
      }
      ++health;
    }
  }
}

void Output::SetEnabled(bool enabled) {
  if (enable_ == nullptr || (enabled == enabled_ && !health_.enable_error)) return;
  enabled_ = enabled;
  health_.enable_error = enable_->Set(enabled);
  if (enabled && !health_.enable_error) clock_.SleepFor(kPowerOnTime);
}

// The chips are turned off in three ways, in case one of them fails: by a black frame, by standby,
// and by the enable line.
void Output::ApplyExitState() {
  WriteBlackFrame(std::vector<bool>(on_exit_.size()));
  const bool animates =
      !std::ranges::all_of(on_exit_, [](const auto& settings) { return settings->standby; });
  if (animates) SetEnabled(true);
  ForEachChip([&](hal::ChipDriver& chip, std::size_t index) {
    chip.Apply(*on_exit_[index], 0);
    // A chip that keeps animating is set up from the beginning, because no later check would notice
    // that it has lost its settings.
    if (!on_exit_[index]->standby) chip.Reinitialize();
  });
  Run(Bus::Job::kApplySettings);
  SetEnabled(animates);
}

void Output::WriteBlackFrame(const std::vector<bool>& skipped) {
  static constexpr std::array<std::uint16_t, hal::kMaxDots> kDark{};
  ForEachChip([&](hal::ChipDriver& chip, std::size_t index) {
    if (!skipped[index]) chip.SetFrame(kDark);
  });
  // A second try is enough for the drivers to give up a chip that keeps failing.
  auto frame = Flush(TimePoint());
  if (!frame) frame = Flush(TimePoint());
  if (frame) Latch(std::move(*frame));
}

std::pair<Bus*, std::size_t> Output::FindChip(std::size_t chip) {
  auto bus = buses_.begin();
  for (; chip >= (*bus)->chips().size(); ++bus) chip -= (*bus)->chips().size();
  return {bus->get(), chip};
}

}  // namespace dotlight::output
