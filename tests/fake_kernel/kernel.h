#pragma once

#include <linux/i2c-dev.h>
#include <linux/spi/spidev.h>

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "hal/sim/board.h"

namespace dotlight::test {

/// Answers the ioctls of spidev, i2c-dev and the GPIO character device from a simulated board. It
/// enforces the limits of every Raspberry Pi model at once. Set it up first; then different
/// devices may be used from different threads.
class Kernel {
 public:
  /// `board` must outlive the kernel.
  explicit Kernel(hal::sim::Board& board) : board_(board) {}

  void AddSpi(const std::string& path) { spi_[path]; }
  void AddI2c(const std::string& path, bool smbus_only = false);
  /// Adds a GPIO chip. Its `busy` lines act as if another program held them.
  void AddGpio(const std::string& path, std::string label, std::set<unsigned> busy = {});

  /// Has a kernel driver own an address on every I²C adapter, or none if `address` is 0.
  void BindDriver(unsigned address) { bound_address_ = address; }

  /// Handles one ioctl. `path` is what /proc/self/fd shows for the descriptor. Returns the result
  /// or a negative errno. Returns nothing if the file is not one of the fake devices.
  std::optional<int> Ioctl(const std::string& path, unsigned long request, void* argument);

 private:
  /// The settings of a spidev node. It starts in a wrong mode, which an earlier user might have
  /// left, and at the speed that the stock overlays declare.
  struct Spi {
    std::atomic<std::uint8_t> mode = 3;
    std::atomic<std::uint32_t> speed_hz = 125'000'000;
  };
  struct I2c {
    std::unique_ptr<hal::I2cBus> bus;
    bool smbus_only = false;
  };
  struct Gpio {
    std::string label;
    std::set<unsigned> busy;
    /// For each requested line, the descriptor that holds it and that descriptor's path.
    std::map<unsigned, std::pair<int, std::string>> holders{};
  };

  int SpiIoctl(const std::string& path, unsigned long request, void* argument);
  int SpiMessage(const std::string& path, std::span<const spi_ioc_transfer> transfers);
  int I2cIoctl(I2c& adapter, unsigned long request, void* argument);
  int I2cMessages(I2c& adapter, const i2c_rdwr_ioctl_data& data);
  int GpioIoctl(const std::string& path, unsigned long request, void* argument);
  int RequestLine(const std::string& path, unsigned offset, bool high, int& descriptor);
  static int LineIoctl(hal::OutputLine& line, unsigned long request, void* argument);

  hal::sim::Board& board_;
  std::atomic<unsigned> bound_address_ = 0;
  std::map<std::string, Spi> spi_;
  std::map<std::string, I2c> i2c_;
  std::map<std::string, Gpio> gpio_;
  std::map<std::string, std::unique_ptr<hal::OutputLine>> lines_;
};

}  // namespace dotlight::test
