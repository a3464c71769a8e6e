#include "server/engine/output.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <stdexcept>
#include <string>
#include <tuple>

#include "hal/lp586x/driver.h"

namespace dotlight::engine {
namespace {

namespace lp586x = hal::lp586x;

/// Covers the chips' oscillator error of 3%.
constexpr Duration kPulse = lp586x::kVsyncHighTime * 105 / 100;

constexpr std::array<std::uint16_t, lp586x::kMaxLines * lp586x::kColumns> kDark{};

std::string ExplainFailure(const config::Bus& bus, const config::Chip& chip,
                           std::error_code error) {
  const std::string advice =
      bus.type == hal::BusType::kSpi
          ? fmt::format(
                "on {}: {}. Check its power and VIO_EN, that IFS is high, the MISO and chip select "
                "wires, and try a lower 'speed_hz'.",
                chip.device, error.message())
          : fmt::format(
                "at {:#x} on {}: {}. Check its power and VIO_EN, that IFS is low, the pull-ups, "
                "and that its ADDR pins make {}; 'i2cdetect' lists who answers.",
                lp586x::I2cAddress(chip.address), bus.device, error.message(), chip.address);
  return fmt::format("cannot start chip '{}' ({}) {}", chip.name, chip.settings.part->name, advice);
}

}  // namespace

Output::Output(const config::Config& config, hal::Platform& platform, hal::Clock& clock)
    : clock_(clock) {
  // The lines come first: if another daemon holds them, its chips are left alone.
  if (config.vsync) vsync_ = platform.OpenLine(*config.vsync);
  if (config.enable) enable_ = platform.OpenLine(*config.enable);
  for (const config::Bus& bus : config.buses) Open(bus, platform);
  health_.chips.resize(chips_.size());
  health_.bus_times.resize(config.buses.size());
  try {
    StartChips();
  } catch (...) {
    Darken();
    throw;
  }
}

Output::~Output() { Darken(); }

void Output::Open(const config::Bus& bus, hal::Platform& platform) {
  std::shared_ptr<hal::I2cBus> i2c;
  if (bus.type == hal::BusType::kI2c) i2c = platform.OpenI2c(bus.device);

  const std::size_t first = chips_.size();
  for (const config::Chip& chip : bus.chips) {
    auto link = i2c ? lp586x::MakeI2cLink(i2c, chip.address)
                    : lp586x::MakeSpiLink(platform.OpenSpi(chip.device, bus.speed_hz));
    chips_.push_back(
        {.config = &chip,
         .bus = &bus,
         .driver = std::make_unique<lp586x::Driver>(chip.settings, std::move(link), clock_),
         .levels = kDark,
         .retry_at = {}});
  }
  workers_.emplace_back("bus", [this, index = workers_.size(), first, count = bus.chips.size()] {
    WriteBus(index, first, count);
  });
}

void Output::StartChips() {
  if (enable_) {
    if (auto error = enable_->Set(true)) throw std::system_error(error, "cannot raise VIO_EN");
    clock_.SleepFor(2 * lp586x::kPowerOnTime);
  }
  std::vector<std::string> failures;
  for (std::size_t i = 0; i < chips_.size(); ++i) {
    if (auto error = health_.chips[i].error = chips_[i].driver->Start()) {
      failures.push_back(ExplainFailure(*chips_[i].bus, *chips_[i].config, error));
    }
  }
  if (!failures.empty()) throw std::runtime_error(fmt::to_string(fmt::join(failures, "\n")));
}

void Output::Connect(std::size_t chip, std::span<const std::uint16_t> levels) {
  chips_[chip].levels = levels;
}

void Output::Write() {
  // After a failed fall VSYNC may still be high, when no PWM register may be written.
  if (health_.vsync_error && vsync_->Set(false)) return;
  for (Worker& worker : workers_) worker.Begin();
  for (Worker& worker : workers_) worker.Await();
}

void Output::WriteBus(std::size_t bus, std::size_t first_chip, std::size_t count) {
  const TimePoint start = clock_.Now();
  for (std::size_t i = first_chip; i < first_chip + count; ++i) {
    Chip& chip = chips_[i];
    ChipHealth& health = health_.chips[i];
    if (health.error && start < chip.retry_at) continue;
    // It may have lost power, and its settings with it.
    if (health.error) health.error = chip.driver->Start();
    if (!health.error) health.error = chip.driver->Write(chip.levels);
    if (health.error) {
      ++health.failures;
      chip.retry_at = start + kRetryInterval;
    }
  }
  health_.bus_times[bus] = clock_.Now() - start;
}

TimePoint Output::Latch() {
  if (!vsync_) return clock_.Now();
  const std::error_code rise = vsync_->Set(true);
  const TimePoint rose_at = clock_.Now();
  clock_.SleepUntil(rose_at + kPulse);
  const std::error_code fall = vsync_->Set(false);
  health_.vsync_error = rise ? rise : fall;
  return rose_at;
}

// Three ways to dark, so that any one of them may fail: a black frame, standby, and no power.
// Nothing is left to do about an error here.
void Output::Darken() {
  for (Chip& chip : chips_) {
    chip.levels = kDark;
    chip.retry_at = TimePoint::max();
  }
  Write();
  Latch();
  for (Chip& chip : chips_) std::ignore = chip.driver->Stop();
  if (enable_) std::ignore = enable_->Set(false);
}

}  // namespace dotlight::engine
