#include "server/check/subject.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "server/check/scan.h"

namespace dotlight::check {
namespace {

constexpr std::uint32_t kMaxMicroamps = 2000;
/// This is enough for both families, after a reset and after a change of Chip_EN.
constexpr std::chrono::milliseconds kSettlingTime{1};

}  // namespace

Subject::Subject(const Surroundings& surroundings, const config::Bus& bus, const config::Chip& chip)
    : surroundings_(surroundings), bus_(bus), chip_(chip) {
  if (bus.type == hal::BusType::kI2c) {
    i2c_ = surroundings.platform.OpenI2c(bus.device);
    link_ = hal::MakeI2cLink(i2c_, chip.i2c_address());
  } else {
    const std::uint32_t speed_hz = std::min(bus.speed_hz, kSafeSpiHz);
    link_ = hal::MakeSpiLink(surroundings.platform.OpenSpi(chip.device, speed_hz), speed_hz);
  }
}

Subject::~Subject() { Reset(); }

void Subject::Write(std::size_t first, const Values& values) {
  if (const auto error = link_->WriteAll(first, values)) throw std::system_error(error);
}

Subject::Values Subject::Read(std::size_t first, std::size_t size) {
  Values values(size);
  if (const auto error = link_->Read(first, values)) throw std::system_error(error);
  return values;
}

// An LP581x does not acknowledge its reset, and may miss the transfer after it.
void Subject::Reset() {
  const auto send = [&](std::size_t address, std::uint8_t value) {
    std::ignore = link_->WriteAll(address, std::array{value});
    Wait(kSettlingTime);
  };
  if (chip_.settings.lp581x() != nullptr) {
    send(hal::lp581x::kReset.address, hal::lp581x::kReset.value);
  } else {
    send(hal::lp586x::kReset, hal::lp586x::kResetCommand);
  }
  send(0, 0);
}

void Subject::Restart() {
  Reset();
  SetEnabled(true);
}

void Subject::SetEnabled(bool enabled) {
  Write(0, {static_cast<std::uint8_t>(enabled)});
  Wait(kSettlingTime);
}

void Subject::SetVsync(bool high) const {
  if (const auto error = surroundings_.vsync->Set(high)) throw std::system_error(error, "VSYNC");
}

Finding& Subject::Note(std::string topic, std::string answer) {
  surroundings_.findings.push_back({chip_.name, std::move(topic), std::move(answer)});
  return surroundings_.findings.back();
}

std::optional<unsigned> Subject::Count(const std::function<void()>& show, bool faint) {
  return surroundings_.observer.CountFlashes(chip_.name, faint, [&] {
    show();
    Reset();
  });
}

Finding& Subject::NoteCount(std::string topic, std::optional<unsigned> count,
                            const std::map<unsigned, std::string>& answers) {
  if (!count) return Note(std::move(topic), "not answered");
  if (count == 0 && !answers.contains(0)) {
    Finding& finding = Note(std::move(topic), "unknown, because nothing lit");
    finding.faulty = true;
    finding.advice = "Check the LED supply, and the LEDs' wiring.";
    return finding;
  }
  return Note(std::move(topic), answers.contains(*count)
                                    ? answers.at(*count)
                                    : fmt::format("{} flashes, which nobody expected", *count));
}

std::uint32_t Subject::microamps() const {
  std::uint32_t lowest = kMaxMicroamps;
  for (const std::uint32_t limit : chip_.limits_ua) {
    if (limit > 0) lowest = std::min(lowest, limit);
  }
  return lowest;
}

}  // namespace dotlight::check
