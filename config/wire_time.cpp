#include "config/wire_time.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <vector>

#include "hal/chip/link.h"

namespace dotlight::config {
namespace {

namespace lp586x = hal::lp586x;

bool Fits(const Config& config, const Bus& bus) { return FrameShare(config, bus) <= 1; }

Bus AtDepth8(Bus bus) {
  for (Chip& chip : bus.chips) chip.settings->depth = 8;
  return bus;
}

/// Returns the lowest common bus speed at which a frame fits, or 0 if there is none.
std::uint32_t SpeedThatFits(const Config& config, Bus bus) {
  for (const std::uint32_t khz : {100U, 400U, 1'000U, 2'000U, 4'000U, 8'000U, 12'000U}) {
    bus.speed_hz = khz * 1000;
    if (bus.speed_hz <= MaxSpeed(bus.type) && Fits(config, bus)) return bus.speed_hz;
  }
  return 0;
}

std::string SpeedAdvice(hal::BusType type, std::uint32_t hz) {
  if (type == hal::BusType::kSpi) return fmt::format("'speed_hz: {}'", hz);
  return fmt::format("'speed_hz: {0}' (on a Raspberry Pi, dtparam=i2c_arm_baudrate={0})", hz);
}

}  // namespace

Duration WireTime(const Bus& bus, std::size_t bytes) {
  // The time is clocks / speed. The count of clocks is scaled to `Duration`'s unit before the
  // division, because an integer division in whole seconds would give 0.
  return Duration(std::chrono::seconds(hal::WriteClocks(bus.type, bytes))) / bus.speed_hz;
}

Duration WireTime(const Bus& bus) {
  Duration total{};
  for (const Chip& chip : bus.chips) total += WireTime(bus, chip.settings->FrameBytes());
  return total;
}

double FrameShare(const Config& config, const Bus& bus) {
  // VSYNC latches a frame after all of its data is written, so the pulse adds to the wire time.
  const Duration pulse = config.vsync ? lp586x::kVsyncHighTime : Duration::zero();
  return Seconds(WireTime(bus) + pulse).count() * config.frame_rate;
}

std::string ExplainOverload(const Config& config, const Bus& bus) {
  const double share = FrameShare(config, bus);
  // Each remedy is tested with the other settings unchanged. A lower depth and a higher speed are
  // suggested together only if neither is enough alone.
  std::vector<std::string> remedies;
  if (const double rate = std::floor(config.frame_rate / share); rate >= 1) {
    remedies.push_back(fmt::format("'frame_rate: {:.0f}' or less", rate));
  }
  const bool depth_fits = Fits(config, AtDepth8(bus));
  if (depth_fits) remedies.emplace_back("'depth: 8' on its chips");
  if (const auto speed = SpeedThatFits(config, bus)) {
    remedies.push_back(SpeedAdvice(bus.type, speed));
  } else if (const auto both = SpeedThatFits(config, AtDepth8(bus)); both != 0 && !depth_fits) {
    remedies.push_back("'depth: 8' together with " + SpeedAdvice(bus.type, both));
  }
  if (bus.chips.size() > 1) remedies.emplace_back("fewer chips on this bus");
  if (remedies.empty()) remedies.emplace_back("a faster bus");

  const double period_ms = 1000 / config.frame_rate;
  return fmt::format(
      "a full frame on {} takes {:.2f} ms at {}, but at {:g} Hz there are only {:.2f} ms; it would "
      "fit with {}",
      bus.name, share * period_ms, FormatSpeed(bus.speed_hz), config.frame_rate, period_ms,
      fmt::join(remedies, ", or "));
}

std::uint32_t MaxSpeed(hal::BusType type) {
  return type == hal::BusType::kSpi ? lp586x::kMaxSpiHz : lp586x::kMaxI2cHz;
}

std::string FormatSpeed(std::uint32_t hz) {
  return hz >= 1'000'000 ? fmt::format("{:g} MHz", hz / 1e6) : fmt::format("{:g} kHz", hz / 1e3);
}

}  // namespace dotlight::config
