#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hal/sim/model.h"

namespace dotlight::hal::sim {

/// A simulated LP586x, on SPI or I²C.
class Lp586xModel final : public Model {
 public:
  /// The chip starts powered and in standby. Throws `std::invalid_argument` for an unknown part.
  Lp586xModel(std::string name, std::string_view part, unsigned address_pins, Quirks quirks);

  void SpiTransfer(const TransferTiming& timing, Bytes out, MutableBytes in) override;
  void SetVsync(bool high, TimePoint now) override;

  [[nodiscard]] std::unique_ptr<Model> Clone() const override {
    return std::make_unique<Lp586xModel>(*this);
  }

 private:
  [[nodiscard]] Traits traits() const override;
  [[nodiscard]] bool AnswersTo(unsigned selector) const override;
  bool Write(const TransferTiming& timing, std::size_t first, Bytes values) override;
  void Reset() override;
  void Elapse(Duration time) override;
  void Describe(ChipReport& report) const override;

  void Store(const TransferTiming& timing, std::size_t address, std::uint8_t value);
  void StoreSetting(std::size_t address, std::uint8_t value);
  void ClearFlags(bool open);
  void Latch();
  void DescribeTuning(ChipReport& report) const;

  [[nodiscard]] unsigned Mode() const;
  [[nodiscard]] std::size_t Lines() const;
  [[nodiscard]] bool Writable(std::size_t address) const;
  /// Returns a dimming or current register as it is in effect.
  [[nodiscard]] unsigned Active(std::size_t address) const;
  /// Returns a dot's latched level, as far as the chip's quirks let it show.
  [[nodiscard]] unsigned Latched(std::size_t line, std::size_t column) const;
  /// Returns the time of one scan of all lines.
  [[nodiscard]] Duration ScanTime() const;
  /// Returns a dot's latched level, after its on/off bit and its dimming are applied.
  [[nodiscard]] unsigned Level(std::size_t line, std::size_t column) const;
  /// Returns a dot's duty cycle, from 0 to 1.
  [[nodiscard]] double Duty(std::size_t line, std::size_t column) const;
  [[nodiscard]] double PeakMilliamps(std::size_t line, std::size_t column) const;

  unsigned address_pins_;
  std::size_t lines_ = 0;
  std::vector<std::size_t> columns_;
  std::vector<double> steps_ma_;

  std::array<std::uint16_t, 198> shown_{};
  /// The registers below the PWM levels, as they were at the last latch.
  std::array<std::uint8_t, 0x200> latched_settings_{};
  /// The value of Dev_config3 that is in effect. In modes 2 and 3, a written value takes effect
  /// only when the chip is next enabled (7.3.2.1).
  unsigned active_config3_ = 0;

  bool vsync_high_ = false;
  TimePoint enabled_at_;
  TimePoint vsync_rose_at_;
  TimePoint vsync_fell_at_;
  Duration vsync_period_ = Duration::max();
  std::uint64_t latches_ = 0;
};

}  // namespace dotlight::hal::sim
