#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "hal/platform.h"

namespace dotlight::hal {

/// Real devices, through spidev, i2c-dev and libgpiod. If a device cannot be opened, the error says
/// what to do about it on a Raspberry Pi.
class LinuxPlatform final : public Platform {
 public:
  std::unique_ptr<SpiDevice> OpenSpi(const std::string& path, std::uint32_t speed_hz) override;
  std::unique_ptr<I2cBus> OpenI2c(const std::string& path) override;
  std::unique_ptr<OutputLine> OpenLine(const LineId& id) override;
  LineId Resolve(const LineId& id) override;
  std::shared_ptr<void> Claim(const std::string& path, std::uint8_t address) override;

 private:
  std::mutex claims_mutex_;
  /// The key is the node's file system and inode, and the chip's address.
  std::map<std::tuple<std::uint64_t, std::uint64_t, std::uint8_t>, std::weak_ptr<void>> claims_;
};

/// Returns the clock rate in Hz that the device tree sets for an I²C adapter, if it sets one. This
/// opens no device.
std::optional<std::uint32_t> KernelI2cSpeed(const std::string& path);

/// Returns the nodes in /dev whose names begin with `prefix`, in order.
std::vector<std::string> ListDeviceNodes(std::string_view prefix);

/// Returns the labels of the GPIO chips that can be opened.
std::vector<std::string> ListGpioLabels();

}  // namespace dotlight::hal
