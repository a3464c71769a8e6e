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
#include "hal/sim/report.h"

namespace dotlight::hal::sim {

/// When a transfer was on the wire, and how fast it was clocked.
struct Wire {
  TimePoint start;
  TimePoint end;
  std::uint32_t speed_hz = 0;
};

/// One chip, from its pins inwards. Models share no constant with the drivers, so that one mistake
/// cannot hide in both. Where TI is silent they take the stricter reading. Not thread-safe.
class Model {
 public:
  virtual ~Model() = default;

  // A transfer is reported as it ends.
  virtual void SpiTransfer(const Wire& /*wire*/, Bytes /*out*/, MutableBytes /*in*/) {}
  /// Returns whether the chip acknowledged.
  bool I2cTransfer(const Wire& wire, unsigned address, Bytes out, MutableBytes in);

  virtual void SetVsync(bool /*high*/, TimePoint /*now*/) {}
  /// The line to VIO_EN or EN, on parts that have such a pin.
  void SetEnablePin(bool high, TimePoint now);

  /// Throws `std::invalid_argument` for a dot or a register that the chip does not have.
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

  /// A LED that is broken.
  struct Defect {
    bool open = false;   ///< Else shorted.
    Duration exposed{};  ///< How long it has been driven hard enough to be noticed.
  };

  explicit Model(std::string name) : name_(std::move(name)) {}

  [[nodiscard]] virtual Traits traits() const = 0;
  /// `selector` is the five high bits of an I²C address.
  [[nodiscard]] virtual bool AnswersTo(unsigned selector) const = 0;
  /// Returns whether the chip acknowledged.
  virtual bool Write(const Wire& wire, std::size_t first, Bytes values) = 0;
  virtual void Reset() = 0;
  /// Lets `time` pass with nothing changing at the pins.
  virtual void Elapse(Duration time) = 0;
  virtual void Describe(ChipReport& report) const = 0;

  /// Brings the chip up to the end of a transfer. Returns whether it could hear it.
  bool Listening(const Wire& wire, std::uint32_t max_hz);
  void AdvanceTo(TimePoint now);
  /// TI promises no reads in standby, so there the model gives zeros.
  void Read(std::size_t first, MutableBytes values) const;

  void RecordViolation(Rule rule);
  /// The driver has set about starting the chip, so it answers for the rules again.
  void Enable() {
    registers_[0] = 1;
    reset_by_fault_ = false;
  }

  [[nodiscard]] bool Enabled() const { return (registers_[0] & 1) != 0; }
  [[nodiscard]] unsigned Bits(std::size_t address, std::size_t bit, unsigned width = 1) const {
    return (unsigned{registers_[address + bit / 8]} >> bit % 8) & ((1U << width) - 1);
  }
  /// A stand-in, from 0 to 1: TI gives the exponential curve only as a plot.
  static double Exponential(double level) { return level * level * level; }

  std::array<std::uint8_t, 0x400>& registers() { return registers_; }
  [[nodiscard]] std::uint8_t At(std::size_t address) const { return registers_[address]; }
  std::map<std::size_t, Defect>& defects() { return defects_; }
  [[nodiscard]] bool overheated() const { return overheated_; }

 private:
  [[nodiscard]] bool Powered() const { return plugged_ && enable_pin_; }
  void SetSupply(bool& supply, bool on, TimePoint now);

  std::string name_;
  std::array<std::uint8_t, 0x400> registers_{};
  std::map<std::size_t, Defect> defects_;  ///< By the dot's place in a report.
  bool plugged_ = true;
  bool enable_pin_ = true;
  bool overheated_ = false;
  bool reset_by_fault_ =
      false;  ///< A fault has reset the chip, which the driver cannot know at once.
  TimePoint powered_at_;
  TimePoint now_;
  std::array<std::uint64_t, kRuleCount> broken_{};
};

}  // namespace dotlight::hal::sim
