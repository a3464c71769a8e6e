#include <endian.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include <array>
#include <bit>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "hal/linux/device_file.h"
#include "hal/linux/linux_platform.h"

namespace dotlight::hal {
namespace {

constexpr DeviceKind kI2c{
    .name = "I2C bus",
    .group = "i2c",
    .when_missing =
        "On a Raspberry Pi, run 'sudo raspi-config nonint do_i2c 0' (it sets 'dtparam=i2c_arm=on' "
        "in /boot/firmware/config.txt and loads i2c-dev) and reboot.",
};

class I2cDev final : public I2cBus {
 public:
  explicit I2cDev(const std::string& path) : file_(kI2c, path) {
    unsigned long functionality = 0;
    if (auto error = file_.Ioctl(I2C_FUNCS, &functionality)) FailToOpen(kI2c, path, error);
    if ((functionality & I2C_FUNC_I2C) == 0) {
      throw std::runtime_error("cannot use I2C bus " + path +
                               ": its adapter speaks only SMBus. On a Raspberry Pi, the bus on "
                               "pins 3 and 5 is /dev/i2c-1.");
    }
  }

  // Each ioctl uses only one address, as the Pi 5 requires. A read is always the last message, as
  // earlier models require.
  std::error_code Transfer(std::uint8_t address, Bytes out, MutableBytes in) override {
    std::array<i2c_msg, 2> messages{{
        MakeWriteMessage(address, out),
        {address, I2C_M_RD, static_cast<std::uint16_t>(in.size()), in.data()},
    }};
    return Exchange(std::span(messages).first(in.empty() ? 1 : 2));
  }

  // Up to the Pi 4, the kernel's driver may not notice that a message was refused, if that message
  // is longer than the controller's FIFO and another one follows. It would then wait for its
  // timeout of one second. So a long message always ends its ioctl.
  std::error_code WriteEach(std::uint8_t address, std::span<const Bytes> writes) override {
    constexpr std::size_t kFifoBytes = 16;
    std::array<i2c_msg, kMaxWrites> messages;
    std::size_t count = 0;
    for (const Bytes& write : writes) {
      messages[count++] = MakeWriteMessage(address, write);
      if (write.size() <= kFifoBytes && &write != &writes.back()) continue;
      if (auto error = Exchange(std::span(messages).first(std::exchange(count, 0)))) return error;
    }
    return {};
  }

 private:
  static i2c_msg MakeWriteMessage(std::uint8_t address, Bytes out) {
    return {address, 0, static_cast<std::uint16_t>(out.size()),
            const_cast<std::uint8_t*>(out.data())};
  }

  std::error_code Exchange(std::span<i2c_msg> messages) {
    // I2C_RDWR does not check whether a kernel driver owns the address, but I2C_SLAVE does. A
    // driver may be bound at any time, so it is asked before every transfer.
    if (file_.Ioctl(I2C_SLAVE, std::bit_cast<void*>(std::uintptr_t{messages[0].addr})) ==
        std::errc::device_or_resource_busy)
      return std::make_error_code(std::errc::address_in_use);
    i2c_rdwr_ioctl_data request{messages.data(), static_cast<std::uint32_t>(messages.size())};
    const std::error_code error = file_.Ioctl(I2C_RDWR, &request);
    // A missing acknowledge is EREMOTEIO on a Pi, and already ENXIO on most other adapters.
    return error.value() == EREMOTEIO ? std::make_error_code(std::errc::no_such_device_or_address)
                                      : error;
  }

  DeviceFile file_;
};

}  // namespace

std::unique_ptr<I2cBus> LinuxPlatform::OpenI2c(const std::string& path) {
  return std::make_unique<I2cDev>(path);
}

std::optional<std::uint32_t> KernelI2cSpeed(const std::string& path) {
  std::error_code ignored;
  const auto adapter = std::filesystem::weakly_canonical(path, ignored).filename();
  std::ifstream file("/sys/bus/i2c/devices" / adapter / "of_node/clock-frequency");
  std::uint32_t big_endian = 0;
  file.read(reinterpret_cast<char*>(&big_endian), sizeof big_endian);
  if (!file || big_endian == 0) return std::nullopt;
  return be32toh(big_endian);
}

}  // namespace dotlight::hal
