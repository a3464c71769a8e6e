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
constexpr std::size_t kDevConfig3 = 0x004;
constexpr std::size_t kGlobalBri = 0x005;
constexpr std::size_t kCurrentSet = 0x009;
constexpr std::size_t kDotOnoff = 0x043;
constexpr std::size_t kFaultState = 0x064;
constexpr std::size_t kLodClear = 0x0A7;
constexpr std::size_t kReset = 0x0A9;
constexpr std::size_t kDc = 0x100;
constexpr std::size_t kPwmBri = 0x200;

unsigned MaximumCurrent(unsigned dev_config3) { return (dev_config3 >> 1) & 7; }

}  // namespace

Lp586xModel::Lp586xModel(std::string name, std::string_view part) : name_(std::move(name)) {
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

void Lp586xModel::SpiTransfer(const Wire& wire, Bytes out, MutableBytes in) {
  std::ranges::fill(in, 0);
  if (!Listening(wire, 12'000'000) || out.size() < 2) return;
  const std::size_t first = std::size_t{out[0]} << 2 | std::size_t{out[1]} >> 6;
  if ((out[1] & 0x20) != 0) {
    Write(wire, first, out.subspan(2));
  } else if (!in.empty()) {
    Read(first, in.subspan(2));
  }
}

bool Lp586xModel::I2cTransfer(const Wire& wire, unsigned page, Bytes out, MutableBytes in) {
  if (!Listening(wire, 1'000'000)) return false;
  if (out.empty()) return true;
  if (out[0] + std::max(out.size() - 1, in.size()) > 0x100) Break(Rule::kPageCrossed);
  const std::size_t first = page << 8 | out[0];
  Write(wire, first, out.subspan(1));
  Read(first, in);
  return true;
}

void Lp586xModel::SetVsync(bool high, TimePoint now) {
  if (high == vsync_high_) return;
  if (Enabled() && Mode() != 1) {
    if (high) {
      Latch();
      ++latches_;
    } else if (now - vsync_changed_at_ < 200us) {
      Break(Rule::kShortPulse);
    }
  }
  vsync_high_ = high;
  vsync_changed_at_ = now;
}

void Lp586xModel::SetPower(bool on, TimePoint now) {
  if (on == powered_) return;
  powered_ = on;
  powered_at_ = now;
  Reset();
}

ChipReport Lp586xModel::Observe() const {
  ChipReport report;
  report.name = name_;
  report.enabled = Enabled();
  report.mode = Mode();
  report.lines = std::min<std::size_t>(registers_[kDevInitial] >> 3, lines_);
  report.sinks = columns_.size();
  report.latches = latches_;

  const double step_ma = steps_ma_[std::min<std::size_t>(step_in_force_, steps_ma_.size() - 1)];
  for (std::size_t line = 0; line < report.lines; ++line) {
    for (const std::size_t column : columns_) {
      const std::size_t dot = 18 * line + column;
      const bool on = ((registers_[kDotOnoff + 3 * line + column / 8] >> column % 8) & 1) != 0;
      const int level = on && Enabled() ? shown_[dot] * registers_[kGlobalBri] / 255 : 0;
      report.levels.push_back(static_cast<std::uint16_t>(level));
      report.peak_ma.push_back(step_ma * (registers_[kCurrentSet + column % 3] & 0x7F) / 127 *
                               registers_[kDc + dot] / 255);
    }
  }
  for (std::size_t rule = 0; rule < broken_.size(); ++rule) {
    if (broken_[rule] > 0) report.violations.push_back({static_cast<Rule>(rule), broken_[rule]});
  }
  return report;
}

bool Lp586xModel::Listening(const Wire& wire, std::uint32_t max_hz) {
  if (!powered_) return false;
  if (wire.speed_hz > max_hz) Break(Rule::kClockTooFast);
  if (wire.start - powered_at_ < 500us) {
    Break(Rule::kTooSoonAfterPower);
    return false;
  }
  return true;
}

void Lp586xModel::Write(const Wire& wire, std::size_t first, Bytes values) {
  if (values.empty()) return;
  if (Enabled() && wire.start - enabled_at_ < 100us) {
    Break(Rule::kTooSoonAfterEnable);
    return;
  }

  // Standby serves Chip_EN and the reset. A run that goes on past Chip_EN comes too soon.
  const bool command = values.size() == 1 && (first == kChipEn || first == kReset);
  if (!Enabled() && !command) {
    Break(Rule::kWriteInStandby);
    if (first != kChipEn) return;
    values = values.first(1);
  }

  const bool pulsed = vsync_high_ || vsync_changed_at_ > wire.start;
  if (pulsed && Mode() != 1 && first + values.size() > kPwmBri) Break(Rule::kPwmWriteDuringPulse);

  bool refused = false;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (Writable(first + i)) {
      Store(wire, first + i, values[i]);
    } else {
      refused = true;
    }
  }
  if (refused) Break(Rule::kNotWritable);

  if (Mode() == 1) {
    step_in_force_ = MaximumCurrent(registers_[kDevConfig3]);
    Latch();
  }
}

void Lp586xModel::Store(const Wire& wire, std::size_t address, std::uint8_t value) {
  if (address == kReset) {
    if (value == 0xFF) Reset();
  } else if (address == kChipEn) {
    if (!Enabled() && (value & 1) != 0) {
      enabled_at_ = wire.end;
      step_in_force_ = MaximumCurrent(registers_[kDevConfig3]);
    }
    registers_[kChipEn] = value & 1;
  } else {
    StoreSetting(address, value);
  }
}

void Lp586xModel::StoreSetting(std::size_t address, std::uint8_t value) {
  if (lines_ == 1 && address == kDevInitial) {
    value = 0x58 | (value & 0x07);
  } else if (lines_ == 1 && address == kDevConfig1) {
    value &= 0x06;
  } else if (address == kDevInitial) {
    const std::size_t lines = value >> 3;
    if (lines == 0 || lines > lines_) Break(Rule::kLineCount);
  } else if (address == kDevConfig3) {
    if (MaximumCurrent(value) >= steps_ma_.size()) Break(Rule::kUndefinedCurrent);
    const bool changed = MaximumCurrent(value) != MaximumCurrent(registers_[address]);
    if (changed && Mode() != 1 && std::ranges::max(shown_) > 0) {
      Break(Rule::kCurrentChangedWhileLit);
    }
  }
  registers_[address] = value;
}

// TI promises no reads in standby, so there the model gives zeros.
void Lp586xModel::Read(std::size_t first, MutableBytes values) const {
  for (std::uint8_t& value : values) value = Enabled() ? registers_[first++ % 0x400] : 0;
}

void Lp586xModel::Reset() {
  const auto fill = [&](std::size_t first, std::size_t size, std::uint8_t value) {
    std::ranges::fill(std::span(registers_).subspan(first, size), value);
  };
  registers_.fill(0);
  registers_[kDevInitial] = 0x5E;
  registers_[kDevConfig3] = 0x47;
  fill(kGlobalBri, 4, 0xFF);
  fill(kCurrentSet, 3, 0x40);
  for (std::size_t line = 0; line < 11; ++line) {
    fill(kDotOnoff + 3 * line, 2, 0xFF);
    registers_[kDotOnoff + 3 * line + 2] = 0x03;
  }
  fill(kDc, shown_.size(), 0x80);
  shown_.fill(0);
  step_in_force_ = MaximumCurrent(registers_[kDevConfig3]);
}

void Lp586xModel::Latch() {
  const auto pwm = std::span(registers_).subspan(kPwmBri);
  const bool wide = Mode() == 3;
  for (std::size_t dot = 0; dot < shown_.size(); ++dot) {
    shown_[dot] =
        static_cast<std::uint16_t>(wide ? pwm[2 * dot] | pwm[2 * dot + 1] << 8 : pwm[dot]);
  }
}

bool Lp586xModel::Enabled() const { return registers_[kChipEn] != 0; }

unsigned Lp586xModel::Mode() const {
  return std::min(((registers_[kDevInitial] >> 1U) & 3U) + 1, 3U);
}

bool Lp586xModel::Writable(std::size_t address) const {
  const auto within = [&](std::size_t first, std::size_t size) {
    return address >= first && address < first + size;
  };
  return address < kFaultState || within(kLodClear, 3) || within(kDc, 18 * lines_) ||
         within(kPwmBri, 36 * lines_);
}

}  // namespace dotlight::hal::sim
