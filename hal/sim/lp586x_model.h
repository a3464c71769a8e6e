#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hal/clock.h"
#include "hal/platform.h"
#include "hal/sim/report.h"

namespace dotlight::hal::sim {

/// When a transfer was on the wire, and how fast it was clocked.
struct Wire {
  TimePoint start;
  TimePoint end;
  std::uint32_t speed_hz = 0;
};

/// One LP586x, from its pins inwards. It shares no constant with the driver, so that one mistake
/// cannot hide in both. Where TI is silent it takes the stricter reading. Not thread-safe.
class Lp586xModel {
 public:
  /// Starts powered and in standby. Throws `std::invalid_argument` for an unknown part.
  Lp586xModel(std::string name, std::string_view part);

  /// Each of these is called as its transfer ends.
  void SpiTransfer(const Wire& wire, Bytes out, MutableBytes in);
  /// `page` is the low two bits of the I²C address. Returns whether the chip acknowledged.
  bool I2cTransfer(const Wire& wire, unsigned page, Bytes out, MutableBytes in);

  void SetVsync(bool high, TimePoint now);
  void SetPower(bool on, TimePoint now);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] ChipReport Observe() const;

 private:
  bool Listening(const Wire& wire, std::uint32_t max_hz);
  void Write(const Wire& wire, std::size_t first, Bytes values);
  void Store(const Wire& wire, std::size_t address, std::uint8_t value);
  void StoreSetting(std::size_t address, std::uint8_t value);
  void Read(std::size_t first, MutableBytes values) const;
  void Reset();
  void Latch();
  void Break(Rule rule) { ++broken_[static_cast<std::size_t>(rule)]; }

  [[nodiscard]] bool Enabled() const;
  [[nodiscard]] unsigned Mode() const;
  [[nodiscard]] bool Writable(std::size_t address) const;

  std::string name_;
  std::size_t lines_ = 0;
  std::vector<std::size_t> columns_;
  std::vector<double> steps_ma_;

  std::array<std::uint8_t, 0x400> registers_{};
  std::array<std::uint16_t, 198> shown_{};
  unsigned step_in_force_ = 0;

  bool powered_ = true;
  bool vsync_high_ = false;
  TimePoint powered_at_;
  TimePoint enabled_at_;
  TimePoint vsync_changed_at_;

  std::uint64_t latches_ = 0;
  std::array<std::uint64_t, kRuleCount> broken_{};
};

}  // namespace dotlight::hal::sim
