#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "base/clock.h"
#include "hal/platform.h"
#include "hal/sim/fault.h"
#include "hal/sim/quirks.h"
#include "hal/sim/report.h"
#include "hal/sim/wire_faults.h"

namespace dotlight::hal::sim {

/// When a transfer was on the wire, and how fast it was clocked.
struct TransferTiming {
  TimePoint start;
  TimePoint end;
  std::uint32_t speed_hz = 0;
};

/// A model of one chip, as seen at its pins. Models share no constants with the drivers, so that
/// one mistake cannot hide in both. Where TI's documents are unclear, a model follows the stricter
/// reading. A model is not thread-safe.
class Model {
 public:
  virtual ~Model() = default;

  // The board calls `SpiTransfer` and `I2cTransfer` at the end of a transfer.
  virtual void SpiTransfer(const TransferTiming& /*timing*/, Bytes /*out*/, MutableBytes /*in*/) {}
  /// Returns whether the chip acknowledged.
  bool I2cTransfer(const TransferTiming& timing, unsigned address, Bytes out, MutableBytes in);

  /// Returns whether the chip has power, and answers to a 7-bit I²C address.
  [[nodiscard]] bool HasAddress(unsigned address) const {
    return Powered() && AnswersTo(address >> 2);
  }

  WireFaults& wire_faults() { return wire_faults_; }

  virtual void SetVsync(bool /*high*/, TimePoint /*now*/) {}
  /// Sets the level of VIO_EN or EN, on parts that have such a pin.
  void SetEnablePin(bool high, TimePoint now);

  /// Applies a fault. Throws `std::invalid_argument` if the chip has no such dot or register.
  void Inject(const Fault& fault, TimePoint now);

  [[nodiscard]] virtual std::unique_ptr<Model> Clone() const = 0;
  [[nodiscard]] const std::string& name() const { return name_; }
  void Rename(std::string name) { name_ = std::move(name); }
  [[nodiscard]] ChipReport Observe(TimePoint now);

 protected:
  struct Traits {
    std::size_t dots = 0;
    bool has_enable_pin = false;
    Duration power_on_time{};
  };

  /// A broken LED.
  struct Defect {
    bool open = false;  ///< True for an open LED, false for a shorted one.
    /// How long the LED has been driven hard enough for the chip to detect the fault.
    Duration driven_time{};
  };

  Model(std::string name, Quirks quirks) : name_(std::move(name)), quirks_(quirks) {}

  [[nodiscard]] virtual Traits traits() const = 0;
  /// Returns whether the chip answers to `selector`, the five high bits of an I²C address.
  [[nodiscard]] virtual bool AnswersTo(unsigned selector) const = 0;
  /// Returns whether the chip acknowledged.
  virtual bool Write(const TransferTiming& timing, std::size_t first, Bytes values) = 0;
  virtual void Reset() = 0;
  /// Lets `time` pass with nothing changing at the pins.
  virtual void Elapse(Duration time) = 0;
  virtual void Describe(ChipReport& report) const = 0;

  /// Advances the chip to the end of a transfer. Returns whether the chip received that transfer.
  bool ReceivesTransfer(const TransferTiming& timing, std::uint32_t max_hz);
  void AdvanceTo(TimePoint now);
  /// Reads registers. By default they are zeros in standby, because TI promises no reads there.
  void Read(std::size_t first, MutableBytes values);

  void RecordViolation(Rule rule);
  /// Enables the chip. The driver is then starting the chip, so every violation counts again.
  void Enable() {
    registers_[0] = 1;
    reset_by_fault_ = false;
  }

  [[nodiscard]] bool Enabled() const { return (registers_[0] & 1) != 0; }
  [[nodiscard]] unsigned Bits(std::size_t address, std::size_t bit, unsigned width = 1) const {
    return (unsigned{registers_[address + bit / 8]} >> bit % 8) & ((1U << width) - 1);
  }
  /// Approximates the exponential curve, from 0 to 1. TI gives the curve only as a plot.
  static double Exponential(double level) { return level * level * level; }

  std::array<std::uint8_t, 0x400>& registers() { return registers_; }
  [[nodiscard]] std::uint8_t At(std::size_t address) const { return registers_[address]; }
  std::map<std::size_t, Defect>& defects() { return defects_; }
  [[nodiscard]] bool overheated() const { return overheated_; }
  [[nodiscard]] const Quirks& quirks() const { return quirks_; }
  [[nodiscard]] TimePoint now() const { return now_; }

 private:
  [[nodiscard]] bool Powered() const { return plugged_ && enable_pin_; }
  void SetSupply(bool& supply, bool on, TimePoint now);

  std::string name_;
  Quirks quirks_;
  WireFaults wire_faults_;
  std::array<std::uint8_t, 0x400> registers_{};
  /// The broken LEDs, keyed by the dot's index in a report.
  std::map<std::size_t, Defect> defects_;
  bool plugged_ = true;
  bool enable_pin_ = true;
  bool overheated_ = false;
  /// Whether a fault has reset the chip since the driver last enabled it.
  bool reset_by_fault_ = false;
  TimePoint powered_at_;
  TimePoint now_;
  std::array<std::uint64_t, kRuleCount> violation_counts_{};
};

}  // namespace dotlight::hal::sim
