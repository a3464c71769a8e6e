#include "server/status/health_log.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <utility>
#include <vector>

namespace dotlight::status {
namespace {

constexpr std::size_t kMaxDotsNamed = 4;

/// Returns what the user should check when a chip is offline. The text follows the word "Check".
std::string Advice(const config::Bus& bus, const config::Chip& chip, std::error_code error) {
  if (error == hal::MakeError(hal::ChipError::kBusHangs))
    return "for a short on the bus, or a device that holds it";
  if (error == std::errc::no_such_device) return "that its device exists and may be used";
  if (error == hal::MakeError(hal::ChipError::kKernelOwned))
    return "for 'UU' in 'i2cdetect', and remove the overlay or the module that binds the driver";
  if (bus.type == hal::BusType::kSpi) {
    return "its power and VIO_EN, that IFS is high, the MISO and chip select wires, and try a "
           "lower "
           "'speed_hz'";
  }
  const std::string own =
      chip.settings.lp581x()
          ? "its power and EN, the pull-ups, and the letter in its part number"
          : fmt::format(
                "its power and VIO_EN, that IFS is low, the pull-ups, and that its ADDR pins "
                "make {}",
                chip.address);
  return own + "; 'i2cdetect' lists who answers";
}

// Each of the following functions returns whether it has logged anything.
bool LogState(const config::Bus& bus, const config::Chip& chip, const hal::ChipHealth& was,
              const hal::ChipHealth& now) {
  const bool was_offline = was.state == hal::ChipState::kOffline;
  if (now.state == hal::ChipState::kOffline) {
    if (was_offline && was.error == now.error) return false;
    const std::string place = bus.type == hal::BusType::kSpi
                                  ? "on " + chip.device
                                  : fmt::format("at {:#x} on {}", chip.i2c_address(), bus.device);
    spdlog::error("'{}' ({}) {} is offline: {}. Check {}.", chip.name, chip.settings->part_name,
                  place, now.error.message(), Advice(bus, chip, now.error));
  } else if (was_offline) {
    spdlog::info("'{}' is no longer offline", chip.name);
  } else if (now.recoveries != was.recoveries) {
    spdlog::warn("'{}' was set up again after a failure: {}", chip.name, now.error.message());
  } else if (now.overheated != was.overheated) {
    spdlog::warn("'{}' {}", chip.name, now.overheated ? "is too hot, and dark" : "has cooled");
  } else {
    return false;
  }
  return true;
}

bool LogDots(const config::Chip& chip, const hal::DotSet& dots, spdlog::level::level_enum level,
             const char* what) {
  if (dots.none()) return false;
  std::vector<std::string> names;
  for (std::size_t dot = 0; dot < dots.size() && names.size() < kMaxDotsNamed; ++dot) {
    const config::Pixel* pixel = dots[dot] ? chip.PixelOf(dot) : nullptr;
    if (pixel == nullptr) continue;
    names.push_back(fmt::format("line {} sink {} ({} of pixel {}, {})", dot / chip.settings->sinks,
                                dot % chip.settings->sinks, Name(pixel->ChannelOf(dot)), pixel->x,
                                pixel->y));
  }
  if (dots.count() > names.size())
    names.push_back(fmt::format("{} more", dots.count() - names.size()));
  spdlog::log(level, "'{}': {}: {}", chip.name, what, fmt::join(names, "; "));
  return true;
}

bool LogDotResults(const config::Chip& chip, const hal::DotResults& was,
                   const hal::DotResults& now) {
  const hal::DotSet cleared = (was.open | was.shorted) & ~(now.open | now.shorted);
  const bool open = LogDots(chip, now.open & ~was.open, spdlog::level::warn, "open LED");
  const bool shorted =
      LogDots(chip, now.shorted & ~was.shorted, spdlog::level::warn, "shorted LED");
  return LogDots(chip, cleared, spdlog::level::info, "no longer faulty") || open || shorted;
}

bool LogBus(const config::Bus& bus, const output::BusHealth& was, const output::BusHealth& now) {
  if (now.failures != was.failures) {
    spdlog::error("the bus {} was declared failed: a transfer took over {} ms too long", bus.name,
                  output::BusWatch::kMaxLateness.count());
  } else if (now.slow() && !was.slow()) {
    spdlog::warn(
        "the bus {} runs at {:.0f}% of its speed, so frames may be late; up to the Pi 4, set "
        "core_freq_min equal to core_freq in config.txt",
        bus.name, 100 * now.speed_ratio);
  } else {
    return false;
  }
  return true;
}

bool LogLine(const char* name, std::error_code was, std::error_code now) {
  if (was == now) return false;
  if (now) {
    spdlog::error("the {} line fails: {}", name, now.message());
  } else {
    spdlog::info("the {} line works again", name);
  }
  return true;
}

}  // namespace

HealthLog::HealthLog(std::shared_ptr<const config::Config> config) : config_(std::move(config)) {
  logged_.chips.resize(config_->chips().size());
  logged_.buses.resize(config_->buses.size());
}

void HealthLog::Reconfigure(std::shared_ptr<const config::Config> config,
                            const config::KeptChips& kept, const output::OutputHealth& health) {
  config_ = std::move(config);
  const auto before = std::exchange(logged_.chips, {});
  for (const auto& old : kept) logged_.chips.push_back(old ? before[*old] : hal::ChipHealth());
  logged_.buses = health.buses;
}

void HealthLog::Update(const output::OutputHealth& health, TimePoint now) {
  if (now < quiet_until_) return;
  bool logged = LogLine("VSYNC", logged_.vsync_error, health.vsync_error);
  logged |= LogLine("enable", logged_.enable_error, health.enable_error);
  auto was = logged_.chips.begin();
  auto is = health.chips.begin();
  for (std::size_t index = 0; index < config_->buses.size(); ++index) {
    const config::Bus& bus = config_->buses[index];
    logged |= LogBus(bus, logged_.buses[index], health.buses[index]);
    for (const config::Chip& chip : bus.chips) {
      logged |= LogState(bus, chip, *was, *is);
      logged |= LogDotResults(chip, was++->dots, is++->dots);
    }
  }
  logged_ = health;
  if (logged) quiet_until_ = now + std::chrono::seconds(1);
}

}  // namespace dotlight::status
