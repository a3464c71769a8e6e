#include "server/daemon/darken.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "base/text.h"
#include "server/output/output.h"

namespace dotlight::daemon {
namespace {

/// Returns settings that put a part in standby. A reset is the same however the LEDs are wired, so
/// any valid wiring is used.
config::ChipSettings StandbySettings(const std::string& part) {
  config::ChipSettings settings;
  const auto lp581x_part = std::ranges::find(hal::lp581x::Parts(), part, &hal::lp581x::Part::name);
  if (const hal::lp586x::Part* lp586x_part = hal::lp586x::FindPart(part)) {
    settings = config::ChipSettings(hal::lp586x::Settings(*lp586x_part, lp586x_part->lines,
                                                          hal::lp586x::RefreshMode::kImmediate8));
  } else if (lp581x_part != hal::lp581x::Parts().end()) {
    settings = config::ChipSettings(
        hal::lp581x::Settings(*lp581x_part, {}, std::array<std::uint8_t, 1>{}, 1));
  } else {
    throw std::runtime_error("there is no part " + Quote(part));
  }
  settings->standby = true;
  return settings;
}

/// Returns a configuration that has only `chip`, in standby, and the GPIO lines of `driven`.
config::Config SingleChipConfig(const v1::DrivenChips& driven, const v1::DrivenChip& chip) {
  config::Config board;
  if (driven.has_vsync()) board.vsync = {driven.vsync().chip(), driven.vsync().line()};
  if (driven.has_enable()) board.enable = {driven.enable().chip(), driven.enable().line()};
  config::Bus& bus = board.buses.emplace_back();
  bus.type = chip.i2c() ? hal::BusType::kI2c : hal::BusType::kSpi;
  bus.speed_hz = std::max(chip.speed_hz(), 1000U);
  config::Chip& only = bus.chips.emplace_back();
  only.device = bus.device = chip.device();
  only.address = chip.address();
  only.settings = only.on_exit = StandbySettings(chip.part());
  return board;
}

}  // namespace

void Darken(const v1::DrivenChips& driven, hal::Platform& platform, Clock& clock) {
  std::string failure;
  const auto attempt = [&](const config::Config& board) {
    try {
      output::Output(board, platform, clock, [] { return false; }).Start();
      return true;
    } catch (const std::runtime_error& error) {
      if (failure.empty()) failure = error.what();
      return false;
    }
  };
  // systemd limits how long this may take, so a device that was slow once is skipped afterwards.
  std::set<std::string> slow_devices;
  for (const v1::DrivenChip& chip : driven.chips()) {
    if (slow_devices.contains(chip.device())) continue;
    const TimePoint begun = clock.Now();
    // A reset needs neither VSYNC nor the enable line, so the second attempt leaves them out.
    if (!attempt(SingleChipConfig(driven, chip))) attempt(SingleChipConfig({}, chip));
    if (clock.Now() - begun > std::chrono::seconds(1)) slow_devices.insert(chip.device());
  }
  if (!failure.empty()) throw std::runtime_error(failure);
}

}  // namespace dotlight::daemon
