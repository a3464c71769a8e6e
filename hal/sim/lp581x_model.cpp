#include "hal/sim/lp581x_model.h"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "hal/sim/lp581x_engine.h"

// Addresses are spelled out as in the LP5810 datasheet, table 8-2.

namespace dotlight::hal::sim {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kChipEnable = 0x000;
constexpr std::size_t kUpdateCmd = 0x010;
constexpr std::size_t kStartCmd = 0x011;
constexpr std::size_t kStopCmd = 0x012;
constexpr std::size_t kPauseCmd = 0x013;
constexpr std::size_t kContinueCmd = 0x014;
constexpr std::size_t kLedEn = 0x020;
constexpr std::size_t kFaultClear = 0x022;
constexpr std::size_t kResetCmd = 0x023;
constexpr std::size_t kDcManual = 0x030;
constexpr std::size_t kPwmManual = 0x040;
constexpr std::size_t kDcAuto = 0x050;
constexpr std::size_t kAep = 0x080;
constexpr std::size_t kTsdConfigStatus = 0x300;
constexpr std::size_t kLodStatus = 0x301;
constexpr std::size_t kLsdStatus = 0x303;

constexpr std::size_t DevConfig(std::size_t number) { return 0x001 + number; }

}  // namespace

Lp581xModel::Lp581xModel(std::string name, std::string_view part, Quirks quirks)
    : Model(std::move(name), quirks) {
  if (part.size() != 7 || !part.starts_with("LP581") || part[5] < '0' || part[5] > '3' ||
      part[6] < 'A' || part[6] > 'D') {
    throw std::invalid_argument("no model of " + std::string(part));
  }
  variant_ = static_cast<unsigned>(part[6] - 'A');
  leds_ = part[5] < '2' ? 4 : 16;
  boost_ = (part[5] - '0') % 2 == 1;
  Reset();
}

Model::Traits Lp581xModel::traits() const {
  return {.dots = leds_, .has_enable_pin = boost_, .power_on_time = 1ms};
}

// The bits 1 0 1 and the variant's two bits select one chip. 1 1 0 1 1 selects all (table 7-4).
bool Lp581xModel::AnswersTo(unsigned selector) const {
  return selector == (0b10100 | variant_) || selector == 0b11011;
}

bool Lp581xModel::Write(const TransferTiming& /*timing*/, std::size_t first, Bytes values) {
  if (std::exchange(misses_next_transfer_, false)) return false;
  for (const std::uint8_t value : values) {
    // The chip resets before it can acknowledge the command. The model also misses the next
    // transfer, as a real chip may, so that the driver has to cope with that.
    if (first == kResetCmd && value == 0x66) {
      Reset();
      misses_next_transfer_ = true;
      return false;
    }
    Store(first++, value);
  }
  return true;
}

void Lp581xModel::Store(std::size_t address, std::uint8_t value) {
  if (address == kChipEnable && (value & 1) != 0) {
    Enable();
  } else if (address == kChipEnable) {
    registers()[kChipEnable] = 0;
    running_ = false;
    engine_ = Engine::kIdle;
  } else if (!Enabled()) {
    RecordViolation(Rule::kWriteInStandby);
  } else if (Writable(address)) {
    if (address == DevConfig(0) && (value >> 1) > (boost_ ? 25 : 0))
      RecordViolation(Rule::kUndefinedBoost);
    registers()[address] = value;
  } else {
    RunCommand(address, value);
  }
}

void Lp581xModel::RunCommand(std::size_t address, std::uint8_t value) {
  if (address == kUpdateCmd && value == 0x55) {
    Update();
  } else if (address == kStartCmd && value == 0xFF) {
    std::copy_n(&registers()[kAep], started_programs_.size(), started_programs_.begin());
    running_ = true;
    engine_ = Engine::kPlaying;
    played_ = {};
  } else if (address == kStopCmd && value == 0xAA) {
    running_ = false;
    engine_ = Engine::kIdle;
  } else if (address == kPauseCmd && value == 0x33) {
    if (engine_ == Engine::kPlaying) engine_ = Engine::kPaused;
  } else if (address == kContinueCmd && value == 0xCC) {
    if (engine_ == Engine::kPaused) engine_ = Engine::kPlaying;
  } else if (address == kFaultClear) {
    ClearFaults(value);
  } else {
    RecordViolation(Rule::kNotWritable);
  }
}

void Lp581xModel::ClearFaults(std::uint8_t value) {
  if ((value & 0b001) != 0) std::fill_n(&registers()[kLodStatus], 2, 0);
  if ((value & 0b010) != 0) std::fill_n(&registers()[kLsdStatus], 2, 0);
  if ((value & 0b010) != 0 && std::exchange(shut_down_, false)) running_ = false;
  if ((value & 0b100) != 0) registers()[kTsdConfigStatus] &= 0b01;
  for (auto& [led, defect] : defects()) defect.driven_time = {};
}

// Runs the update command, which makes the written configuration active. The chip refuses a
// configuration that scans a pin twice or scans a direct pin. It also refuses a mixed mode with no
// direct pin, and any scan on a part that cannot scan. It then keeps the old configuration.
void Lp581xModel::Update() {
  const auto before = active_config_;
  std::copy_n(registers().begin(), active_config_.size(), active_config_.begin());
  const unsigned mode = ActiveBits(DevConfig(1), 4, 3);
  unsigned used_pins = mode > 4 ? ActiveBits(DevConfig(1), 0, 4) : 0;
  bool invalid = (mode != 0 && leds_ == 4) || (mode > 4 && used_pins == 0) ||
                 (std::popcount(used_pins) > 1 && quirks().Has(Quirk::kOneDirectPin));
  for (std::size_t scan = 0; scan < Scans(); ++scan) {
    const unsigned pin = 1U << ActiveBits(DevConfig(2), 2 * scan, 2);
    invalid = invalid || (used_pins & pin) != 0;
    used_pins |= pin;
  }
  registers()[kTsdConfigStatus] = (At(kTsdConfigStatus) & 0b10) | (invalid ? 1 : 0);
  if (invalid) active_config_ = before;
  running_ = !invalid;
}

void Lp581xModel::Reset() {
  registers().fill(0);
  registers()[DevConfig(2)] = leds_ == 4 ? 0 : 0xE4;
  registers()[DevConfig(12)] = 0x08;
  std::fill_n(&registers()[kDcManual], leds_, 0x80);
  std::copy_n(registers().begin(), active_config_.size(), active_config_.begin());
  running_ = shut_down_ = misses_next_transfer_ = false;
  engine_ = Engine::kIdle;
}

// A fault is flagged after three cycles at a PWM level above 25, and the flag clears when the fault
// ends (7.3.4). In this model the flag also clears when the LED is no longer driven, which is the
// harder case for a driver.
void Lp581xModel::Elapse(Duration time) {
  if (engine_ == Engine::kPlaying) played_ += time;
  if (overheated() && Enabled()) registers()[kTsdConfigStatus] |= 0b10;
  if (shut_down_) return;

  // One scan takes one PWM period, at 24 kHz or at 12 kHz.
  const Duration cycle = (ActiveBits(DevConfig(1), 7) == 0 ? 42us : 84us) * std::max(Scans(), 1U);
  std::fill_n(&registers()[kLodStatus], 4, 0);
  for (auto& [led, defect] : defects()) {
    defect.driven_time = Duty(led) > 25.0 / 255 ? defect.driven_time + time : Duration();
    if (defect.driven_time < 3 * cycle) continue;
    registers()[(defect.open ? kLodStatus : kLsdStatus) + led / 8] |=
        static_cast<std::uint8_t>(1U << led % 8);
  }
  shut_down_ = ActiveBits(DevConfig(12), 2) != 0 && (At(kLsdStatus) | At(kLsdStatus + 1)) != 0;
}

void Lp581xModel::Describe(ChipReport& report) const {
  report.lines = 1;
  report.sinks = leds_;
  for (std::size_t led = 0; led < leds_; ++led) {
    report.levels.push_back(static_cast<std::uint16_t>(Level(led)));
    report.peak_ma.push_back(PeakMilliamps(led));
    report.current_ma += PeakMilliamps(led) * Duty(led) / (led < 4 ? 1 : std::max(Scans(), 1U));
  }
  report.animating = engine_ != Engine::kIdle;
  DescribeTuning(report);
}

void Lp581xModel::DescribeTuning(ChipReport& report) const {
  if (boost_) {
    const unsigned tenths = 30 + ActiveBits(DevConfig(0), 1, 5);
    report.tuning["boost_v"] = {std::to_string(tenths / 10) + "." + std::to_string(tenths % 10)};
  }
  report.AddTuningValue("pwm_frequency_khz", ActiveBits(DevConfig(1), 7), {"24", "12"});
  for (std::size_t led = 0; led < leds_; ++led) {
    report.AddTuningValue("scale", ActiveBits(DevConfig(5), led), {"linear", "exponential"});
    report.AddTuningValue("alignment", ActiveBits(DevConfig(7), 2 * led, 2),
                          {"forward", "forward", "middle", "backward"});
  }
  report.AddTuningValue("clock_sync", ActiveBits(DevConfig(11), 2), {"input", "output"});
  report.AddTuningValue("open_removal", ActiveBits(DevConfig(12), 3));
  report.AddTuningValue("short_shutdown", ActiveBits(DevConfig(12), 2));
  report.AddTuningValue("short_threshold", ActiveBits(DevConfig(12), 0, 2),
                        {"0.35", "0.45", "0.55", "0.65"});
  if (leds_ == 4) return;
  report.AddTuningValue("blanking_us", ActiveBits(DevConfig(11), 0, 2), {"1", "1.3", "1.7", "2"});
  report.AddTuningValue("deghost_clamp_v", ActiveBits(DevConfig(12), 6, 2),
                        {"1.1", "1.3", "1.5", "1.7"});
  report.AddTuningValue("deghost_during", ActiveBits(DevConfig(12), 5),
                        {"line_change", "sink_off"});
  report.AddTuningValue("deghost", 1 - ActiveBits(DevConfig(12), 4));
}

bool Lp581xModel::Writable(std::size_t address) const {
  const auto within = [&](std::size_t first, std::size_t size) {
    return address >= first && address < first + size;
  };
  return within(DevConfig(0), 13) || within(kLedEn, leds_ == 4 ? 1 : 2) ||
         within(kDcManual, leds_) || within(kPwmManual, leds_) || within(kDcAuto, leds_) ||
         within(kAep, 26 * leds_);
}

unsigned Lp581xModel::ActiveBits(std::size_t address, std::size_t bit, unsigned width) const {
  return (unsigned{active_config_[address + bit / 8]} >> bit % 8) & ((1U << width) - 1);
}

unsigned Lp581xModel::Scans() const {
  const unsigned mode = ActiveBits(DevConfig(1), 4, 3);
  return mode > 4 ? mode - 4 : mode;
}

bool Lp581xModel::Driven(std::size_t led) const {
  const unsigned mode = ActiveBits(DevConfig(1), 4, 3);
  if (led < 4) return mode == 0 || (mode > 4 && ActiveBits(DevConfig(1), led) != 0);
  for (std::size_t scan = 0; scan < Scans(); ++scan) {
    if (ActiveBits(DevConfig(2), 2 * scan, 2) == (led - 4) / 3) return true;
  }
  return false;
}

unsigned Lp581xModel::Level(std::size_t led) const {
  if (!running_ || shut_down_ || overheated() || !Driven(led) || Bits(kLedEn, led) == 0) return 0;
  if (ActiveBits(DevConfig(3), led) == 0) return At(kPwmManual + led);
  if (engine_ == Engine::kIdle) return 0;
  return AnimatedLevel(std::span(started_programs_).subspan(26 * led, 26), played_, quirks());
}

double Lp581xModel::Duty(std::size_t led) const {
  const double level = Level(led) / 255.0;
  return ActiveBits(DevConfig(5), led) == 0 ? level : Exponential(level);
}

// This follows equation 1 of the datasheet.
double Lp581xModel::PeakMilliamps(std::size_t led) const {
  const std::size_t current = ActiveBits(DevConfig(3), led) == 0 ? kDcManual : kDcAuto;
  return (ActiveBits(DevConfig(0), 0) == 0 ? 25.5 : 51) * At(current + led) / 255;
}

}  // namespace dotlight::hal::sim
