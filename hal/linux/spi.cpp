#include <linux/spi/spidev.h>

#include "hal/linux/device_file.h"
#include "hal/linux/linux_platform.h"

namespace dotlight::hal {
namespace {

constexpr DeviceKind kSpi{
    .name = "SPI device",
    .group = "spi",
    .when_missing =
        "On a Raspberry Pi, add 'dtparam=spi=on' to /boot/firmware/config.txt (for spidev1.x, "
        "'dtoverlay=spi1-3cs') and reboot.",
};

class Spidev final : public SpiDevice {
 public:
  Spidev(const std::string& path, std::uint32_t speed_hz) : file_(kSpi, path), speed_hz_(speed_hz) {
    // The node keeps what its last user set. Mode 0 also clears least-significant-bit-first.
    std::uint8_t mode = SPI_MODE_0;
    std::error_code error = file_.Ioctl(SPI_IOC_WR_MODE, &mode);
    if (!error) error = file_.Ioctl(SPI_IOC_WR_MAX_SPEED_HZ, &speed_hz);
    if (error) FailToOpen(kSpi, path, error);
  }

  std::error_code Transfer(Bytes out, MutableBytes in) override {
    spi_ioc_transfer transfer{};
    transfer.tx_buf = reinterpret_cast<std::uintptr_t>(out.data());
    transfer.rx_buf = in.empty() ? 0 : reinterpret_cast<std::uintptr_t>(in.data());
    transfer.len = static_cast<std::uint32_t>(out.size());
    transfer.speed_hz = speed_hz_;
    transfer.bits_per_word = 8;
    return file_.Ioctl(SPI_IOC_MESSAGE(1), &transfer);
  }

 private:
  DeviceFile file_;
  std::uint32_t speed_hz_;
};

}  // namespace

std::unique_ptr<SpiDevice> LinuxPlatform::OpenSpi(const std::string& path, std::uint32_t speed_hz) {
  return std::make_unique<Spidev>(path, speed_hz);
}

}  // namespace dotlight::hal
