#include "hal/sim/lp581x_model.h"

#include <algorithm>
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

Lp581xModel::Lp581xModel(std::string name, std::string_view part) : Model(std::move(name)) {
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

// Table 7-4: 1 0 1 and the variant's two bits is for one chip, and 1 1 0 1 1 for all.
bool Lp581xModel::AnswersTo(unsigned selector) const {
  return selector == (0b10100 | variant_) || selector == 0b11011;
}

bool Lp581xModel::Write(const Wire& /*wire*/, std::size_t first, Bytes values) {
  if (std::exchange(misses_next_transfer_, false)) return false;
  for (const std::uint8_t value : values) {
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
    std::copy_n(&registers()[kAep], started_.size(), started_.begin());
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
  for (auto& [led, defect] : defects()) defect.exposed = {};
}

// A scan may use a pin once, and none that is driven directly.
void Lp581xModel::Update() {
  const auto before = in_force_;
  std::copy_n(registers().begin(), in_force_.size(), in_force_.begin());
  const unsigned mode = InForce(DevConfig(1), 4, 3);
  unsigned taken = mode > 4 ? InForce(DevConfig(1), 0, 4) : 0;
  bool wrong = (mode != 0 && leds_ == 4) || (mode > 4 && taken == 0);
  for (std::size_t scan = 0; scan < Scans(); ++scan) {
    const unsigned pin = 1U << InForce(DevConfig(2), 2 * scan, 2);
    wrong = wrong || (taken & pin) != 0;
    taken |= pin;
  }
  registers()[kTsdConfigStatus] = (At(kTsdConfigStatus) & 0b10) | (wrong ? 1 : 0);
  if (wrong) in_force_ = before;
  running_ = !wrong;
}

void Lp581xModel::Reset() {
  registers().fill(0);
  registers()[DevConfig(2)] = leds_ == 4 ? 0 : 0xE4;
  registers()[DevConfig(12)] = 0x08;
  std::fill_n(&registers()[kDcManual], leds_, 0x80);
  std::copy_n(registers().begin(), in_force_.size(), in_force_.begin());
  running_ = shut_down_ = misses_next_transfer_ = false;
  engine_ = Engine::kIdle;
}

// 7.3.4: a fault is flagged after three cycles at a PWM above 25. The flag goes when the fault
// does; here it also goes when the LED is no longer driven, which is the harder case for a driver.
void Lp581xModel::Elapse(Duration time) {
  if (engine_ == Engine::kPlaying) played_ += time;
  if (overheated() && Enabled()) registers()[kTsdConfigStatus] |= 0b10;
  if (shut_down_) return;

  const Duration cycle = (InForce(DevConfig(1), 7) == 0 ? 42us : 84us) * std::max(Scans(), 1U);
  std::fill_n(&registers()[kLodStatus], 4, 0);
  for (auto& [led, defect] : defects()) {
    defect.exposed = Duty(led) > 25.0 / 255 ? defect.exposed + time : Duration();
    if (defect.exposed < 3 * cycle) continue;
    registers()[(defect.open ? kLodStatus : kLsdStatus) + led / 8] |=
        static_cast<std::uint8_t>(1U << led % 8);
  }
  shut_down_ = InForce(DevConfig(12), 2) != 0 && (At(kLsdStatus) | At(kLsdStatus + 1)) != 0;
}

void Lp581xModel::Describe(ChipReport& report) const {
  report.lines = 1;
  report.sinks = leds_;
  for (std::size_t led = 0; led < leds_; ++led) {
    report.levels.push_back(static_cast<std::uint16_t>(Level(led)));
    report.peak_ma.push_back(Peak(led));
    report.current_ma += Peak(led) * Duty(led) / (led < 4 ? 1 : std::max(Scans(), 1U));
  }
  report.animating = engine_ != Engine::kIdle;
  DescribeTuning(report);
}

void Lp581xModel::DescribeTuning(ChipReport& report) const {
  if (boost_) {
    const unsigned tenths = 30 + InForce(DevConfig(0), 1, 5);
    report.tuning["boost_v"] = {std::to_string(tenths / 10) + "." + std::to_string(tenths % 10)};
  }
  report.Name("pwm_frequency_khz", InForce(DevConfig(1), 7), {"24", "12"});
  for (std::size_t led = 0; led < leds_; ++led) {
    report.Name("scale", InForce(DevConfig(5), led), {"linear", "exponential"});
    report.Name("alignment", InForce(DevConfig(7), 2 * led, 2),
                {"forward", "forward", "middle", "backward"});
  }
  report.Name("clock_sync", InForce(DevConfig(11), 2), {"input", "output"});
  report.Name("open_removal", InForce(DevConfig(12), 3));
  report.Name("short_shutdown", InForce(DevConfig(12), 2));
  report.Name("short_threshold", InForce(DevConfig(12), 0, 2), {"0.35", "0.45", "0.55", "0.65"});
  if (leds_ == 4) return;
  report.Name("blanking_us", InForce(DevConfig(11), 0, 2), {"1", "1.3", "1.7", "2"});
  report.Name("deghost_clamp_v", InForce(DevConfig(12), 6, 2), {"1.1", "1.3", "1.5", "1.7"});
  report.Name("deghost_during", InForce(DevConfig(12), 5), {"line_change", "sink_off"});
  report.Name("deghost", 1 - InForce(DevConfig(12), 4));
}

bool Lp581xModel::Writable(std::size_t address) const {
  const auto within = [&](std::size_t first, std::size_t size) {
    return address >= first && address < first + size;
  };
  return within(DevConfig(0), 13) || within(kLedEn, leds_ == 4 ? 1 : 2) ||
         within(kDcManual, leds_) || within(kPwmManual, leds_) || within(kDcAuto, leds_) ||
         within(kAep, 26 * leds_);
}

unsigned Lp581xModel::InForce(std::size_t address, std::size_t bit, unsigned width) const {
  return (unsigned{in_force_[address + bit / 8]} >> bit % 8) & ((1U << width) - 1);
}

unsigned Lp581xModel::Scans() const {
  const unsigned mode = InForce(DevConfig(1), 4, 3);
  return mode > 4 ? mode - 4 : mode;
}

bool Lp581xModel::Driven(std::size_t led) const {
  const unsigned mode = InForce(DevConfig(1), 4, 3);
  if (led < 4) return mode == 0 || (mode > 4 && InForce(DevConfig(1), led) != 0);
  for (std::size_t scan = 0; scan < Scans(); ++scan) {
    if (InForce(DevConfig(2), 2 * scan, 2) == (led - 4) / 3) return true;
  }
  return false;
}

unsigned Lp581xModel::Level(std::size_t led) const {
  if (!running_ || shut_down_ || overheated() || !Driven(led) || Bits(kLedEn, led) == 0) return 0;
  if (InForce(DevConfig(3), led) == 0) return At(kPwmManual + led);
  if (engine_ == Engine::kIdle) return 0;
  return AnimatedLevel(std::span(started_).subspan(26 * led, 26), played_);
}

double Lp581xModel::Duty(std::size_t led) const {
  const double level = Level(led) / 255.0;
  return InForce(DevConfig(5), led) == 0 ? level : Exponential(level);
}

// Equation 1.
double Lp581xModel::Peak(std::size_t led) const {
  const std::size_t current = InForce(DevConfig(3), led) == 0 ? kDcManual : kDcAuto;
  return (InForce(DevConfig(0), 0) == 0 ? 25.5 : 51) * At(current + led) / 255;
}

}  // namespace dotlight::hal::sim
