#include "hal/sim/model.h"

#include <algorithm>
#include <stdexcept>

namespace dotlight::hal::sim {

// In both families, the low two bits of the I²C address are the high two bits of the register
// address.
bool Model::I2cTransfer(const TransferTiming& timing, unsigned address, Bytes out,
                        MutableBytes in) {
  if (!AnswersTo(address >> 2) || !ReceivesTransfer(timing, 1'000'000)) return false;
  if (out.empty()) return true;
  if (out[0] + std::max(out.size() - 1, in.size()) > 0x100) RecordViolation(Rule::kPageCrossed);
  const std::size_t first = (address & 3) << 8 | out[0];
  // With this quirk, the bytes past the end of a page go to the start of the same page.
  const std::size_t room = quirks_.Has(Quirk::kPageWraps) ? 0x100U - out[0] : SIZE_MAX;
  const Bytes values = out.subspan(1);
  if (!Write(timing, first, values.first(std::min(room, values.size())))) return false;
  if (values.size() > room) Write(timing, first & 0x300, values.subspan(room));
  Read(first, in.first(std::min(room, in.size())));
  if (in.size() > room) Read(first & 0x300, in.subspan(room));
  return true;
}

void Model::SetEnablePin(bool high, TimePoint now) {
  if (traits().has_enable_pin) SetSupply(enable_pin_, high, now);
}

void Model::Inject(const Fault& fault, TimePoint now) {
  using Kind = Fault::Kind;
  const bool of_register = fault.kind == Kind::kCorrupt || fault.kind == Kind::kRefuseTransfer ||
                           fault.kind == Kind::kMisread;
  if (fault.place >= (of_register ? registers_.size() : traits().dots)) {
    throw std::invalid_argument("the chip has no such dot or register");
  }
  if (wire_faults_.Inject(fault)) return;
  AdvanceTo(now);
  switch (fault.kind) {
    case Kind::kOpenLed:
    case Kind::kShortLed:
      defects_[fault.place] = {.open = fault.kind == Kind::kOpenLed};
      break;
    case Kind::kRepairLed:
      defects_.erase(fault.place);
      break;
    case Kind::kUnplug:
    case Kind::kPlugIn:
      SetSupply(plugged_, fault.kind == Kind::kPlugIn, now);
      reset_by_fault_ = reset_by_fault_ || !plugged_;
      break;
    case Kind::kBrownOut:
      Reset();
      reset_by_fault_ = true;
      break;
    case Kind::kOverheat:
    case Kind::kCool:
      overheated_ = fault.kind == Kind::kOverheat;
      break;
    case Kind::kCorrupt:
      registers_[fault.place] = fault.value;
      reset_by_fault_ = reset_by_fault_ || !Enabled();
      break;
    default:  // The board handles the faults of a bus.
      break;
  }
}

ChipReport Model::Observe(TimePoint now) {
  AdvanceTo(now);
  ChipReport report;
  report.name = name_;
  report.enabled = Enabled();
  Describe(report);
  for (std::size_t rule = 0; rule < violation_counts_.size(); ++rule) {
    if (violation_counts_[rule] > 0)
      report.violations.push_back({static_cast<Rule>(rule), violation_counts_[rule]});
  }
  return report;
}

bool Model::ReceivesTransfer(const TransferTiming& timing, std::uint32_t max_hz) {
  AdvanceTo(timing.end);
  if (!Powered()) return false;
  if (timing.speed_hz > max_hz) RecordViolation(Rule::kClockTooFast);
  if (timing.start - powered_at_ < traits().power_on_time) {
    RecordViolation(Rule::kTooSoonAfterPower);
    return false;
  }
  return true;
}

void Model::AdvanceTo(TimePoint now) {
  if (now > now_) Elapse(now - std::exchange(now_, now));
}

void Model::Read(std::size_t first, MutableBytes values) {
  std::size_t address = first;
  const bool readable = Enabled() || quirks_.Has(Quirk::kReadsInStandby);
  for (std::uint8_t& value : values) value = readable ? registers_[address++ % 0x400] : 0;
  wire_faults_.DisturbRead(first, values);
}

void Model::RecordViolation(Rule rule) {
  // A driver cannot know at once that a fault has reset the chip. Until it enables the chip again,
  // these two rules are broken through no mistake of its own, so they are not counted.
  const bool unavoidable = rule == Rule::kWriteInStandby || rule == Rule::kTooSoonAfterPower;
  if (!reset_by_fault_ || !unavoidable) ++violation_counts_[static_cast<std::size_t>(rule)];
}

void Model::SetSupply(bool& supply, bool on, TimePoint now) {
  if (std::exchange(supply, on) == on) return;
  powered_at_ = now;
  Reset();
}

}  // namespace dotlight::hal::sim
