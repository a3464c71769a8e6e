#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <system_error>

namespace dotlight::hal {

using Bytes = std::span<const std::uint8_t>;
using MutableBytes = std::span<std::uint8_t>;

enum class BusType : std::uint8_t { kSpi, kI2c };

// Only one thread at a time may use a device. Its calls block for the wire time, and do not
// allocate.

/// One chip select of an SPI bus, in mode 0 with the most significant bit first.
class SpiDevice {
 public:
  virtual ~SpiDevice() = default;

  static constexpr std::uint32_t kFullSpeed = UINT32_MAX;

  /// Clocks out `out` under one chip select, at the device's speed or at `max_hz` if that is lower.
  /// `in` is empty, or as long as `out`.
  [[nodiscard]] virtual std::error_code Transfer(Bytes out, MutableBytes in,
                                                 std::uint32_t max_hz) = 0;

  /// Writes each message under a chip select of its own. There may be up to `kMaxWrites` messages,
  /// with up to 1200 bytes in total.
  [[nodiscard]] virtual std::error_code WriteEach(std::span<const Bytes> messages) {
    for (const Bytes message : messages) {
      if (auto error = Transfer(message, {}, kFullSpeed)) return error;
    }
    return {};
  }

  /// spidev takes 4096 bytes in one ioctl, and on ARM64 it rounds each transfer up to a multiple of
  /// 128 bytes. 22 messages with 1200 bytes in total fit, however they are rounded.
  static constexpr std::size_t kMaxWrites = 22;
};

class I2cBus {
 public:
  virtual ~I2cBus() = default;

  /// Writes `out` to a 7-bit address and, unless `in` is empty, reads after a repeated start.
  /// A missing acknowledge is `std::errc::no_such_device_or_address`. Nothing is sent to an
  /// address that a kernel driver owns, and the error is then `std::errc::address_in_use`.
  [[nodiscard]] virtual std::error_code Transfer(std::uint8_t address, Bytes out,
                                                 MutableBytes in) = 0;

  /// Writes each message after a start condition of its own. There may be up to `kMaxWrites`
  /// messages.
  [[nodiscard]] virtual std::error_code WriteEach(std::uint8_t address,
                                                  std::span<const Bytes> messages) {
    for (const Bytes message : messages) {
      if (auto error = Transfer(address, message, {})) return error;
    }
    return {};
  }

  /// The most messages that i2c-dev takes in one ioctl.
  static constexpr std::size_t kMaxWrites = 42;
};

class OutputLine {
 public:
  virtual ~OutputLine() = default;

  [[nodiscard]] virtual std::error_code Set(bool high) = 0;
};

struct LineId {
  std::string chip;  ///< A name (gpiochip0), a path, or a label (pinctrl-rp1).
  unsigned line = 0;

  bool operator==(const LineId&) const = default;
};

/// The error for a device that may still come: its node is missing, or is not open to this user.
class DeviceMissing : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The provider of devices: Linux or the simulator. If a device cannot be opened, it throws a
/// `std::runtime_error` that is worded for the user. The calls of a device that has gone since it
/// was opened fail with `std::errc::no_such_device`.
class Platform {
 public:
  virtual ~Platform() = default;

  virtual std::unique_ptr<SpiDevice> OpenSpi(const std::string& path, std::uint32_t speed_hz) = 0;
  virtual std::unique_ptr<I2cBus> OpenI2c(const std::string& path) = 0;

  /// Opens a GPIO line as an output that starts low.
  virtual std::unique_ptr<OutputLine> OpenLine(const LineId& id) = 0;

  /// Returns an id that is the same for all names of one line.
  virtual LineId Resolve(const LineId& id) { return id; }

  /// Stops other daemons from using the chip at `address` on an open device, for as long as the
  /// caller keeps the result.
  [[nodiscard]] virtual std::shared_ptr<void> Claim(const std::string& /*path*/,
                                                    std::uint8_t /*address*/) {
    return nullptr;
  }
};

}  // namespace dotlight::hal
