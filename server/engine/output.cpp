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

// With one bus, no other can suffer from a hang, and a live frame is too urgent for a worker.
Output::Output(const config::Config& config, hal::Platform& platform, hal::Clock& clock,
               const Bus::FrameWaits& frame_waits, const Output* forerunner)
    : clock_(clock), urgent_(config.pacing == config::Pacing::kSource && config.buses.size() == 1) {
  const auto open = [&](const hal::LineId& id) {
    const auto& known = forerunner != nullptr ? forerunner->lines_ : lines_;
    const auto found = std::ranges::find(known, id, [](const auto& line) { return line.first; });
    return lines_.emplace_back(id, found != known.end() ? found->second : platform.OpenLine(id))
        .second.get();
  };
  if (config.vsync) vsync_ = open(*config.vsync);
  if (config.enable) enable_ = open(*config.enable);
  for (const config::Bus& bus : config.buses) {
    buses_.push_back(std::make_unique<Bus>(bus, platform, clock, frame_waits));
  }
  for (const config::Chip* chip : config.chips()) {
    on_exit_.push_back(chip->on_exit);
    // An LP581x has been made without its animation, so its settings are yet to be passed on.
    revisions_.push_back(chip->settings.lp581x() != nullptr ? UINT64_MAX : 0);
  }
  health_.chips.resize(on_exit_.size());
  health_.bus_times.resize(buses_.size());
}

Output::~Output() {
  direct_ = false;
  if (started_) Leave();
  bool returned = false;
  for (const auto& bus : buses_) {
    if (!bus->ready() && bus->AwaitReturn(kExitPatience)) returned = true;
  }
  if (started_ && returned) Leave();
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

void Output::Start() {
  started_ = true;
  SetEnabled(true);
  Run(Bus::Job::kSettle);
  direct_ = urgent_;
}

void Output::Succeed(Output& forerunner, const config::KeptChips& kept) {
  forerunner.direct_ = forerunner.started_ = false;
  std::vector<bool> spared(forerunner.on_exit_.size());
  for (const auto& old : kept) {
    if (old) spared[*old] = true;
  }
  forerunner.ShowBlack(spared);
  forerunner.EachChip([&](hal::Chip& chip, std::size_t index) {
    config::ChipSettings off = forerunner.on_exit_[index];
    off->standby = true;
    if (!spared[index]) chip.Apply(*off, 0);
  });
  forerunner.Run(Bus::Job::kSettle);
  if (forerunner.enable_ != enable_) forerunner.SetEnabled(false);
  enabled_ = forerunner.enabled_ && !forerunner.health_.enable_error;
  if (forerunner.vsync_ == vsync_) health_.vsync_error = forerunner.health_.vsync_error;

  for (std::size_t index = 0; index < kept.size(); ++index) {
    const std::optional<std::size_t> old = kept[index];
    if (!old) continue;
    const auto [old_bus, old_place] = forerunner.Find(*old);
    // A worker that hangs still holds its drivers.
    if (!old_bus->ready()) continue;
    const auto [bus, place] = Find(index);
    bus->TakeOver(place, *old_bus, old_place);
    revisions_[index] = forerunner.revisions_[*old];
  }
  Start();
}

TimePoint Output::Write(std::span<const ChipFrame> frames, TimePoint until) {
  // After a failed fall VSYNC may still be high, when no PWM register may be written.
  if (health_.vsync_error && vsync_->Set(false)) return clock_.Now();
  EachChip([&](hal::Chip& chip, std::size_t index) { chip.Stage(frames[index].levels()); });
  written_ = true;
  TimePoint written_at = clock_.Now();
  Run(Bus::Job::kFrame, until);
  for (const auto& bus : buses_) {
    if (bus->ready()) written_at = std::max(written_at, bus->written_at());
  }
  return written_at;
}

TimePoint Output::Latch() {
  if (vsync_ == nullptr) return clock_.Now();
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
    if (written_ && std::exchange(revisions_[index], request.revision) != request.revision) {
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
  if (enable_ == nullptr || (enabled == enabled_ && !health_.enable_error)) return;
  enabled_ = enabled;
  health_.enable_error = enable_->Set(enabled);
  if (enabled && !health_.enable_error) clock_.SleepFor(kPowerOnTime);
}

// Three ways to dark, so that any one of them may fail: a black frame, standby, and no power.
void Output::Leave() {
  ShowBlack(std::vector<bool>(on_exit_.size()));
  const bool animates =
      !std::ranges::all_of(on_exit_, [](const auto& settings) { return settings->standby; });
  if (animates) SetEnabled(true);
  EachChip([&](hal::Chip& chip, std::size_t index) {
    chip.Apply(*on_exit_[index], 0);
    // No later check will find out if it has lost its settings.
    if (!on_exit_[index]->standby) chip.StartOver();
  });
  Run(Bus::Job::kSettle);
  SetEnabled(animates);
}

void Output::ShowBlack(const std::vector<bool>& spared) {
  static constexpr std::array<std::uint16_t, hal::kMaxDots> kDark{};
  EachChip([&](hal::Chip& chip, std::size_t index) {
    if (!spared[index]) chip.Stage(kDark);
  });
  if (!health_.vsync_error || !vsync_->Set(false)) Run(Bus::Job::kFrame, TimePoint());
  Latch();
}

std::pair<Bus*, std::size_t> Output::Find(std::size_t chip) {
  auto bus = buses_.begin();
  for (; chip >= (*bus)->chips().size(); ++bus) chip -= (*bus)->chips().size();
  return {bus->get(), chip};
}

}  // namespace dotlight::engine
