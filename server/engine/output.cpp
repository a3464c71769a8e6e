#include "server/engine/output.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace dotlight::engine {
namespace {

/// Covers the chips' oscillator error of 3%.
constexpr Duration kPulse = hal::lp586x::kVsyncHighTime * 105 / 100;

constexpr Duration kPowerOnTime =
    std::max<Duration>(hal::lp586x::kPowerOnTime, hal::lp581x::kPowerOnTime);

/// Longer than the second after which Linux gives an I²C transfer up.
constexpr std::chrono::milliseconds kExitPatience{1200};

}  // namespace

Output::Output(const config::Config& config, hal::Platform& platform, hal::Clock& clock,
               const Bus::FrameWaits& frame_waits)
    : clock_(clock), configs_(config.chips()), revisions_(configs_.size()) {
  // The lines come first: if another daemon holds them, its chips are left alone.
  if (config.vsync) vsync_ = platform.OpenLine(*config.vsync);
  if (config.enable) enable_ = platform.OpenLine(*config.enable);
  for (const config::Bus& bus : config.buses) {
    buses_.push_back(std::make_unique<Bus>(bus, platform, clock, frame_waits));
  }
  health_.chips.resize(configs_.size());
  health_.bus_times.resize(buses_.size());
  SetEnabled(true);
  Run(Bus::Job::kSettle);
  // With one bus, no other can suffer from a hang, and a live frame is too urgent for a worker.
  direct_ = config.pacing == config::Pacing::kSource && buses_.size() == 1;
}

Output::~Output() {
  direct_ = false;
  Leave();
  bool returned = false;
  for (const auto& bus : buses_) {
    if (!bus->ready() && bus->AwaitReturn(kExitPatience)) returned = true;
  }
  if (returned) Leave();
  for (auto& bus : buses_) {
    // A worker that is still in the kernel cannot be joined, and is left to the end of the process.
    if (!bus->AwaitReturn(kExitPatience)) std::ignore = bus.release();
  }
}

template <typename Visit>
void Output::EachChip(Visit visit) {
  std::size_t first = 0;
  for (const auto& bus : buses_) {
    for (std::size_t i = 0; bus->ready() && i < bus->chips().size(); ++i) {
      visit(*bus->chips()[i], first + i);
    }
    first += bus->chips().size();
  }
}

TimePoint Output::Write(std::span<const ChipFrame> frames, TimePoint until) {
  // After a failed fall VSYNC may still be high, when no PWM register may be written.
  if (health_.vsync_error && vsync_->Set(false)) return clock_.Now();
  EachChip([&](hal::Chip& chip, std::size_t index) { chip.Stage(frames[index].levels()); });
  TimePoint written_at = clock_.Now();
  Run(Bus::Job::kFrame, until);
  for (const auto& bus : buses_) {
    if (bus->ready()) written_at = std::max(written_at, bus->written_at());
  }
  return written_at;
}

TimePoint Output::Latch() {
  if (!vsync_) return clock_.Now();
  const std::error_code rise = vsync_->Set(true);
  const TimePoint rose_at = clock_.Now();
  clock_.SleepUntil(rose_at + kPulse);
  const std::error_code fall = vsync_->Set(false);
  health_.vsync_error = rise ? rise : fall;
  if (rise) EachChip([](hal::Chip& chip, std::size_t /*index*/) { chip.ForgetFrames(); });
  return rose_at;
}

void Output::Tend(std::span<const ChipRequest* const> requests, Duration check_interval,
                  TimePoint until) {
  for (const auto& bus : buses_) {
    if (!bus->ready()) bus->Revive();
  }
  // With every chip in standby, they may as well have no power.
  SetEnabled(
      !std::ranges::all_of(requests, [](const auto* one) { return one->settings->standby; }));

  bool due = false;
  const TimePoint now = clock_.Now();
  EachChip([&](hal::Chip& chip, std::size_t index) {
    const ChipRequest& request = *requests[index];
    if (std::exchange(revisions_[index], request.revision) != request.revision) {
      chip.Apply(*request.settings, request.revision);
    }
    chip.Hurry(check_interval);
    due = due || chip.busy() || chip.due() <= now;
  });
  if (due) Run(Bus::Job::kUpkeep, until);
}

hal::Bytes Output::Fetch(const RegisterRequest& request) {
  hal::Bytes values;
  if (request.number == fetch_done_) return values;
  EachChip([&](hal::Chip& chip, std::size_t index) {
    if (index != request.chip) return;
    if (std::exchange(fetch_begun_, request.number) != request.number)
      chip.Fetch(request.registers);
    if (chip.fetching()) return;
    fetch_done_ = request.number;
    values = chip.fetched();
  });
  return values;
}

void Output::Run(Bus::Job job, TimePoint until) {
  for (const auto& bus : buses_) {
    if (!bus->ready()) continue;
    if (direct_) {
      bus->Do(job, until);
    } else {
      bus->Begin(job, until);
    }
  }
  for (const auto& bus : buses_) bus->Await();

  auto health = health_.chips.begin();
  auto time = health_.bus_times.begin();
  for (const auto& bus : buses_) {
    *time++ = bus->ready() ? bus->write_time() : Duration();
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
  if (!enable_ || (enabled == enabled_ && !health_.enable_error)) return;
  enabled_ = enabled;
  health_.enable_error = enable_->Set(enabled);
  if (enabled && !health_.enable_error) clock_.SleepFor(kPowerOnTime);
}

// Three ways to dark, so that any one of them may fail: a black frame, standby, and no power.
void Output::Leave() {
  static constexpr std::array<std::uint16_t, hal::kMaxDots> kDark{};
  EachChip([](hal::Chip& chip, std::size_t /*index*/) { chip.Stage(kDark); });
  if (!health_.vsync_error || !vsync_->Set(false)) Run(Bus::Job::kFrame, TimePoint());
  Latch();

  const bool animates =
      !std::ranges::all_of(configs_, [](const auto* chip) { return chip->on_exit->standby; });
  if (animates) SetEnabled(true);
  EachChip([&](hal::Chip& chip, std::size_t index) {
    chip.Apply(*configs_[index]->on_exit, 0);
    // No later check will find out if it has lost its settings.
    if (!configs_[index]->on_exit->standby) chip.StartOver();
  });
  Run(Bus::Job::kSettle);
  SetEnabled(animates);
}

}  // namespace dotlight::engine
