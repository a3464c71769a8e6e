#include "server/check/hardware_check.h"

#include <fmt/core.h>

#include <list>
#include <set>
#include <tuple>

#include "config/wire_time.h"
#include "server/check/subject.h"

namespace dotlight::check {
namespace {

/// A GPIO line that is left low, because a Raspberry Pi goes on driving its last level.
class LowAtEnd {
 public:
  LowAtEnd(hal::Platform& platform, const std::optional<hal::LineId>& id)
      : line_(id ? platform.OpenLine(*id) : nullptr) {}
  ~LowAtEnd() {
    if (line_) std::ignore = line_->Set(false);
  }
  LowAtEnd(const LowAtEnd&) = delete;
  LowAtEnd& operator=(const LowAtEnd&) = delete;

  [[nodiscard]] hal::OutputLine* get() const { return line_.get(); }

 private:
  std::unique_ptr<hal::OutputLine> line_;
};

/// Returns what chips must have in common for one of them to stand for all. An LP581x's letter sets
/// only its address.
std::string_view KindOf(const config::Chip& chip) {
  return chip.settings->part_name.substr(0, chip.settings.lp581x() != nullptr ? 6 : 7);
}

}  // namespace

std::vector<Finding> CheckHardware(const config::Config& config, hal::Platform& platform,
                                   Clock& clock, Observer& observer) {
  // The chips are claimed first, so that a running daemon is named as the cause of a refusal.
  std::vector<std::shared_ptr<void>> claims;
  for (const config::Bus& bus : config.buses) {
    for (const config::Chip& chip : bus.chips) {
      if (bus.type == hal::BusType::kI2c) platform.OpenI2c(bus.device);
      if (bus.type == hal::BusType::kSpi) platform.OpenSpi(chip.device, bus.speed_hz);
      claims.push_back(platform.Claim(bus.Node(chip), bus.Address(chip)));
    }
  }
  const LowAtEnd enable(platform, config.enable);
  const LowAtEnd vsync(platform, config.vsync);
  if (const auto error = config.enable ? enable.get()->Set(true) : std::error_code())
    throw std::system_error(error, "cannot raise the enable line");
  clock.SleepFor(2 * hal::lp581x::kPowerOnTime);

  // All chips share VSYNC, so all are made dark before any is tried.
  std::vector<Finding> findings;
  std::list<Subject> subjects;
  for (const config::Bus& bus : config.buses) {
    for (const config::Chip& chip : bus.chips) {
      subjects
          .emplace_back(
              Subject::Surroundings{config, platform, clock, observer, vsync.get(), findings}, bus,
              chip)
          .Reset();
    }
  }
  std::set<std::string_view> watched;
  for (Subject& subject : subjects) {
    const bool matrix = subject.chip().settings.lp586x() != nullptr;
    try {
      (matrix ? ReadBackLp586x : ReadBackLp581x)(subject);
      CheckBus(subject);
      subject.Reset();
      if (!subject.chip().pixels.empty() && watched.insert(KindOf(subject.chip())).second)
        (matrix ? WatchLp586x : WatchLp581x)(subject);
    } catch (const std::system_error& error) {
      Finding& finding = subject.Note("The check has stopped", error.what());
      finding.advice = "Check the chip's supply, its wires and its address.";
      finding.faulty = true;
    }
    subject.Reset();
  }
  return findings;
}

std::string FormatReport(const config::Config& config, const std::vector<Finding>& findings) {
  std::string report;
  for (const config::Bus& bus : config.buses) {
    for (const config::Chip& chip : bus.chips) {
      report += fmt::format("{}: {} on {} at {}\n", chip.name, chip.settings->part_name,
                            bus.Node(chip), config::FormatSpeed(bus.speed_hz));
      for (const Finding& finding : findings) {
        if (finding.chip == chip.name)
          report += fmt::format("  {}: {}\n", finding.topic, finding.answer);
      }
    }
  }
  std::string advice;
  for (const Finding& finding : findings) {
    const std::string line = fmt::format("  {}: {}\n", finding.chip, finding.advice);
    if (!finding.advice.empty() && !advice.ends_with(line)) advice += line;
    if (!finding.setting.empty()) advice += fmt::format("    {}\n", finding.setting);
  }
  return report + (advice.empty() ? "\nNothing that was found needs another setting.\n"
                                  : "\nWhat to change:\n" + advice);
}

}  // namespace dotlight::check
