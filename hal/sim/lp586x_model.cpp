#include "hal/sim/lp586x_model.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

// Addresses and bit positions are spelled out as in the LP5866T datasheet, section 7.6.

namespace dotlight::hal::sim {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kChipEn = 0x000;
constexpr std::size_t kDevInitial = 0x001;
constexpr std::size_t kDevConfig1 = 0x002;
constexpr std::size_t kDevConfig2 = 0x003;
constexpr std::size_t kDevConfig3 = 0x004;
constexpr std::size_t kGlobalBri = 0x005;
constexpr std::size_t kCurrentSet = 0x009;
constexpr std::size_t kDotGrpSel = 0x00C;
constexpr std::size_t kDotOnoff = 0x043;
constexpr std::size_t kFaultState = 0x064;
constexpr std::size_t kDotLod = 0x065;
constexpr std::size_t kDotLsd = 0x086;
constexpr std::size_t kLodClear = 0x0A7;
constexpr std::size_t kLsdClear = 0x0A8;
constexpr std::size_t kReset = 0x0A9;
constexpr std::size_t kDc = 0x100;
constexpr std::size_t kPwmBri = 0x200;

unsigned MaximumCurrent(unsigned dev_config3) { return (dev_config3 >> 1) & 7; }

}  // namespace

Lp586xModel::Lp586xModel(std::string name, std::string_view part, unsigned address_pins,
                         Quirks quirks)
    : Model(std::move(name), quirks), address_pins_(address_pins) {
  const std::map<std::string_view, std::size_t> lines{
      {"LP5860", 11}, {"LP5861", 1},   {"LP5862", 2},  {"LP5864", 4},  {"LP5866", 6}, {"LP5867", 7},
      {"LP5868", 8},  {"LP5860T", 11}, {"LP5861T", 1}, {"LP5866T", 6}, {"LP5868T", 8}};
  if (!lines.contains(part)) throw std::invalid_argument("no model of " + std::string(part));
  lines_ = lines.at(part);

  if (part == "LP5867") {
    columns_ = {0, 1, 8, 9, 16, 17};
  } else {
    columns_.resize(18);
    std::iota(columns_.begin(), columns_.end(), 0);
  }

  if (part.ends_with('T')) {
    steps_ma_ = {7.5, 12.5, 25, 37.5, 50, 75, 100};
    if (lines_ == 1) steps_ma_.push_back(125);
  } else {
    steps_ma_ = {3, 5, 10, 15, 20, 30, 40, 50};
  }
  Reset();
}

void Lp586xModel::SpiTransfer(const TransferTiming& timing, Bytes out, MutableBytes in) {
  if (!ReceivesTransfer(timing, 12'000'000) || out.size() < 2) return;
  // The two header bytes hold ten address bits, and then the write flag (7.5.3.2).
  const std::size_t first = std::size_t{out[0]} << 2 | std::size_t{out[1]} >> 6;
  const bool writes = (out[1] & 0x20) != 0;
  if (writes && timing.speed_hz > 5'000'000 && quirks().Has(Quirk::kNoisySpi)) {
    std::vector<std::uint8_t> garbled(out.begin() + 2, out.end());
    for (std::size_t at = 15; at < garbled.size(); at += 16) garbled[at] ^= 1;
    Write(timing, first, garbled);
  } else if (writes) {
    Write(timing, first, out.subspan(2));
  } else if (!in.empty()) {
    Read(first, in.subspan(2));
  }
}

void Lp586xModel::SetVsync(bool high, TimePoint now) {
  if (high == vsync_high_) return;
  AdvanceTo(now);
  if (Enabled() && Mode() != 1) {
    if (high != quirks().Has(Quirk::kLatchesOnFall)) {
      Latch();
      ++latches_;
    }
    if (high) vsync_period_ = now - vsync_rose_at_;
    if (!high && now - vsync_rose_at_ < 200us) RecordViolation(Rule::kShortPulse);
  }
  vsync_high_ = high;
  (high ? vsync_rose_at_ : vsync_fell_at_) = now;
}

Model::Traits Lp586xModel::traits() const {
  return {.dots = lines_ * columns_.size(), .has_enable_pin = true, .power_on_time = 500us};
}

// The bits 1 0 0 ADDR1 ADDR0 select one chip. 1 0 1 0 1 selects all.
bool Lp586xModel::AnswersTo(unsigned selector) const {
  return selector == (0b10000 | address_pins_) || selector == 0b10101;
}

bool Lp586xModel::Write(const TransferTiming& timing, std::size_t first, Bytes values) {
  if (values.empty()) return true;
  if (Enabled() && timing.start - enabled_at_ < 100us) {
    RecordViolation(Rule::kTooSoonAfterEnable);
    return true;
  }

  // In standby, the chip accepts only Chip_EN and the reset. If a write starts at Chip_EN and
  // continues, its other bytes come too soon after enabling, and are dropped.
  const bool command = values.size() == 1 && (first == kChipEn || first == kReset);
  if (!Enabled() && !command) {
    RecordViolation(Rule::kWriteInStandby);
    if (first != kChipEn) return true;
    values = values.first(1);
  }

  // The model learns of a transfer only at its end, so it looks back for a pulse that overlapped.
  const bool pulsed = vsync_rose_at_ < timing.end && (vsync_high_ || vsync_fell_at_ > timing.start);
  if (pulsed && Mode() != 1 && first + values.size() > kPwmBri)
    RecordViolation(Rule::kPwmWriteDuringPulse);

  bool refused = false;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (Writable(first + i)) {
      Store(timing, first + i, values[i]);
    } else {
      refused = true;
    }
  }
  if (refused) RecordViolation(Rule::kNotWritable);

  // In mode 1, writes take effect at once, without VSYNC or a cycle of Chip_EN.
  if (Mode() == 1) {
    active_config3_ = At(kDevConfig3);
    Latch();
  }
  return true;
}

void Lp586xModel::Store(const TransferTiming& timing, std::size_t address, std::uint8_t value) {
  if (address == kReset) {
    if (value == 0xFF) Reset();
  } else if (address == kLodClear || address == kLsdClear) {
    if (value == 0x0F) ClearFlags(address == kLodClear);
  } else if (address != kChipEn) {
    StoreSetting(address, value);
  } else if ((value & 1) == 0) {
    registers()[kChipEn] = 0;
  } else if (!Enabled()) {
    Enable();
    enabled_at_ = timing.end;
    active_config3_ = At(kDevConfig3);
  }
}

void Lp586xModel::StoreSetting(std::size_t address, std::uint8_t value) {
  // The one-line parts have a read-only line count, and no bits for scanning.
  if (lines_ == 1 && address == kDevInitial) {
    value = 0x58 | (value & 0x07);
  } else if (lines_ == 1 && address == kDevConfig1) {
    value &= 0x06;
  } else if (address == kDevInitial) {
    const std::size_t lines = value >> 3;
    if (lines == 0 || lines > lines_) RecordViolation(Rule::kLineCount);
  } else if (address == kDevConfig3) {
    if (MaximumCurrent(value) >= steps_ma_.size()) RecordViolation(Rule::kUndefinedCurrent);
    if (value != At(address) && Mode() != 1 && std::ranges::max(shown_) > 0) {
      RecordViolation(Rule::kCurrentChangedWhileLit);
    }
  }
  registers()[address] = value;
}

void Lp586xModel::ClearFlags(bool open) {
  std::fill_n(&registers()[open ? kDotLod : kDotLsd], 33, 0);
  registers()[kFaultState] &= open ? 0b01 : 0b10;
  for (auto& [dot, defect] : defects()) {
    if (defect.open == open) defect.driven_time = {};
  }
}

void Lp586xModel::Reset() {
  const auto fill = [&](std::size_t first, std::size_t size, std::uint8_t value) {
    std::fill_n(&registers()[first], size, value);
  };
  registers().fill(0);
  registers()[kDevInitial] = 0x5E;
  registers()[kDevConfig3] = quirks().Has(Quirk::kOtherClampReset) ? 0x57 : 0x47;
  fill(kGlobalBri, 4, 0xFF);
  fill(kCurrentSet, 3, 0x40);
  for (std::size_t line = 0; line < 11; ++line) {
    fill(kDotOnoff + 3 * line, 2, 0xFF);
    registers()[kDotOnoff + 3 * line + 2] = 0x03;
  }
  fill(kDc, shown_.size(), 0x80);
  shown_.fill(0);
  active_config3_ = At(kDevConfig3);
}

// A fault is flagged after four scans at a PWM level of at least 25, or 6400 at 16 bits. The flag
// stays set until it is cleared (7.3.7).
void Lp586xModel::Elapse(Duration time) {
  const double threshold = Mode() == 3 ? 6400.0 / 65535 : 25.0 / 255;
  for (auto& [dot, defect] : defects()) {
    const std::size_t line = dot / columns_.size();
    const std::size_t column = columns_[dot % columns_.size()];
    const bool undimmed = quirks().Has(Quirk::kTestsBeforeDimming) && Level(line, column) > 0;
    const double duty =
        undimmed ? Latched(line, column) / (Mode() == 3 ? 65535.0 : 255.0) : Duty(line, column);
    const bool driven =
        line < Lines() && duty >= threshold && (defect.open || PeakMilliamps(line, column) > 0.5);
    defect.driven_time = driven ? defect.driven_time + time : Duration();
    if (defect.driven_time < 4 * ScanTime()) continue;
    registers()[(defect.open ? kDotLod : kDotLsd) + 3 * line + column / 8] |=
        static_cast<std::uint8_t>(1U << column % 8);
    registers()[kFaultState] |= defect.open ? 0b10 : 0b01;
  }
}

void Lp586xModel::Describe(ChipReport& report) const {
  report.mode = Mode();
  report.lines = Lines();
  report.sinks = columns_.size();
  report.latches = latches_;
  for (std::size_t line = 0; line < report.lines; ++line) {
    for (const std::size_t column : columns_) {
      report.levels.push_back(static_cast<std::uint16_t>(Level(line, column)));
      report.peak_ma.push_back(PeakMilliamps(line, column));
      report.current_ma +=
          PeakMilliamps(line, column) * Duty(line, column) / static_cast<double>(Lines());
    }
  }
  DescribeTuning(report);
}

void Lp586xModel::DescribeTuning(ChipReport& report) const {
  report.AddTuningValue("pwm_frequency_khz", Bits(kDevInitial, 0), {"125", "62.5"});
  report.AddTuningValue("scale", Bits(kDevConfig1, 2), {"linear", "exponential"});
  report.AddTuningValue("phase_shift", Bits(kDevConfig1, 1));
  for (const std::size_t bit : {2U, 4U, 6U}) {
    report.AddTuningValue("compensation_clocks", Bits(kDevConfig2, bit, 2), {"0", "1", "2", "3"});
  }
  report.AddTuningValue("open_removal", Bits(kDevConfig2, 1));
  report.AddTuningValue("short_removal", Bits(kDevConfig2, 0));
  if (lines_ == 1) return;
  report.AddTuningValue("blanking_us", Bits(kDevConfig1, 3), {"1", "0.5"});
  report.AddTuningValue("sink_delay", Bits(kDevConfig1, 0));
  report.AddTuningValue("down_deghost", active_config3_ >> 6, {"off", "weak", "medium", "strong"});
  report.AddTuningValue("up_deghost_clamp", (active_config3_ >> 4) & 3,
                        {"vled-2v", "vled-2.5v", "vled-3v", "gnd"});
  report.AddTuningValue("up_deghost", active_config3_ & 1);
}

void Lp586xModel::Latch() {
  std::copy_n(registers().begin(), latched_settings_.size(), latched_settings_.begin());
  const auto pwm = std::span(registers()).subspan(kPwmBri);
  const bool wide = Mode() == 3;
  for (std::size_t dot = 0; dot < shown_.size(); ++dot) {
    shown_[dot] =
        static_cast<std::uint16_t>(wide ? pwm[2 * dot] | pwm[2 * dot + 1] << 8 : pwm[dot]);
  }
}

unsigned Lp586xModel::Mode() const { return std::min(Bits(kDevInitial, 1, 2) + 1, 3U); }

std::size_t Lp586xModel::Lines() const {
  return std::min<std::size_t>(Bits(kDevInitial, 3, 4), lines_);
}

bool Lp586xModel::Writable(std::size_t address) const {
  const auto within = [&](std::size_t first, std::size_t size) {
    return address >= first && address < first + size;
  };
  return address < kFaultState || within(kLodClear, 3) || within(kDc, 18 * lines_) ||
         within(kPwmBri, 36 * lines_);
}

unsigned Lp586xModel::Active(std::size_t address) const {
  const bool waits = quirks().Has(Quirk::kSettingsWaitForVsync) && Mode() != 1;
  return waits ? latched_settings_[address] : At(address);
}

// A line takes one PWM period, at 125 kHz or at 62.5 kHz, and 1 us of blanking.
Duration Lp586xModel::ScanTime() const {
  return (Bits(kDevInitial, 0) == 0 ? 9us : 17us) * static_cast<int>(Lines());
}

unsigned Lp586xModel::Latched(std::size_t line, std::size_t column) const {
  const bool high_current_part = steps_ma_.back() > 50;
  if (quirks().Has(Quirk::kNeedsSixLines) && high_current_part && lines_ > 1 && Lines() < 6)
    return 0;
  if (quirks().Has(Quirk::kBlanksWithoutVsync) && Mode() != 1 && now() - vsync_rose_at_ > 100ms)
    return 0;
  // The low byte is spread over 256 scans. If each pulse restarts them, the last bits never show.
  unsigned lost = 0;
  if (quirks().Has(Quirk::kLosesLowBits) && Mode() == 3) {
    while (lost < 8 && ScanTime() * (256 >> lost) > vsync_period_) ++lost;
  }
  return unsigned{shown_[18 * line + column]} >> lost << lost;
}

// This follows equations 5 and 6 of the datasheet.
unsigned Lp586xModel::Level(std::size_t line, std::size_t column) const {
  if (!Enabled() || overheated() ||
      (Active(kDotOnoff + 3 * line + column / 8) >> column % 8 & 1) == 0)
    return 0;
  const unsigned group = Bits(kDotGrpSel + 5 * line, 2 * column, 2);
  const unsigned group_pwm = group == 0 ? 255 : Active(kGlobalBri + group);
  return Latched(line, column) * group_pwm * Active(kGlobalBri) / (255 * 255);
}

double Lp586xModel::Duty(std::size_t line, std::size_t column) const {
  const double level = Level(line, column) / (Mode() == 3 ? 65535.0 : 255.0);
  return Bits(kDevConfig1, 2) == 0 ? level : Exponential(level);
}

// This follows equation 3 of the datasheet.
double Lp586xModel::PeakMilliamps(std::size_t line, std::size_t column) const {
  const std::size_t step =
      std::min<std::size_t>(MaximumCurrent(active_config3_), steps_ma_.size() - 1);
  return steps_ma_[step] * Bits(kCurrentSet + column % 3, 0, 7) / 127 *
         Active(kDc + 18 * line + column) / 255;
}

}  // namespace dotlight::hal::sim
