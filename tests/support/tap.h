#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "hal/chip/driver.h"
#include "hal/sim/board.h"

namespace dotlight::test {

using Message = std::vector<std::uint8_t>;

/// Returns `header` followed by `count` copies of `value`.
inline Message Repeat(Message header, std::size_t count, std::uint8_t value) {
  header.insert(header.end(), count, value);
  return header;
}

/// The messages that a driver has sent, and the errors to inject. An I²C message starts with its
/// address.
struct Traffic {
  std::vector<Message> sent;
  /// The index of a byte to corrupt in every read. The default corrupts none.
  std::size_t corrupted_byte = SIZE_MAX;
  int failures = 0;  ///< The number of the next I²C transfers that fail.
};

/// Records and disturbs the transfers between a driver and the devices "spi" and "i2c" of a
/// simulated board.
class Tap final : public hal::SpiDevice, public hal::I2cBus {
 public:
  Tap(hal::sim::Board& board, Traffic& traffic)
      : spi_(board.OpenSpi("spi", 12'000'000)), i2c_(board.OpenI2c("i2c")), traffic_(traffic) {}

  std::error_code Transfer(hal::Bytes out, hal::MutableBytes in, std::uint32_t max_hz) override {
    traffic_.sent.emplace_back(out.begin(), out.end());
    return CorruptRead(spi_->Transfer(out, in, max_hz), in);
  }

  std::error_code Transfer(std::uint8_t address, hal::Bytes out, hal::MutableBytes in) override {
    Message& message = traffic_.sent.emplace_back(1, address);
    message.insert(message.end(), out.begin(), out.end());
    if (traffic_.failures-- > 0) return std::make_error_code(std::errc::io_error);
    return CorruptRead(i2c_->Transfer(address, out, in), in);
  }

 private:
  [[nodiscard]] std::error_code CorruptRead(std::error_code error, hal::MutableBytes in) const {
    if (traffic_.corrupted_byte < in.size()) in[traffic_.corrupted_byte] ^= 0x03;
    return error;
  }

  std::unique_ptr<hal::SpiDevice> spi_;
  std::unique_ptr<hal::I2cBus> i2c_;
  Traffic& traffic_;
};

/// Runs a chip's maintenance until the driver is no longer busy. Returns the error if the chip is
/// then offline.
inline std::error_code Settle(hal::ChipDriver& chip, Clock& clock) {
  do {
    clock.SleepUntil(chip.due());
    chip.Step(256);
  } while (chip.busy());
  return chip.health().state == hal::ChipState::kOffline ? chip.health().error : std::error_code();
}

inline void Show(hal::ChipDriver& chip, const std::vector<std::uint16_t>& levels) {
  chip.SetFrame(levels);
  chip.Write();
}

}  // namespace dotlight::test
