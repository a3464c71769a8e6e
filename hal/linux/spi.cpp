#include <linux/spi/spidev.h>

#include <algorithm>
#include <array>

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
    // The device node keeps the settings of its last user, so they are set again here. Writing mode
    // 0 also clears the least-significant-bit-first flag.
    std::uint8_t mode = SPI_MODE_0;
    std::error_code error = file_.Ioctl(SPI_IOC_WR_MODE, &mode);
    if (!error) error = file_.Ioctl(SPI_IOC_WR_MAX_SPEED_HZ, &speed_hz);
    if (error) FailToOpen(kSpi, path, error);
  }

  std::error_code Transfer(Bytes out, MutableBytes in, std::uint32_t max_hz) override {
    spi_ioc_transfer transfer = MakeTransfer(out);
    transfer.speed_hz = std::min(speed_hz_, max_hz);
    transfer.rx_buf = in.empty() ? 0 : reinterpret_cast<std::uintptr_t>(in.data());
    return file_.Ioctl(SPI_IOC_MESSAGE(1), &transfer);
  }

  std::error_code WriteEach(std::span<const Bytes> messages) override {
    std::array<spi_ioc_transfer, kMaxWrites> transfers;
    for (std::size_t i = 0; i < messages.size(); ++i) {
      transfers[i] = MakeTransfer(messages[i]);
      // `cs_change` releases the chip select between transfers. On the last transfer it has the
      // opposite meaning, and would leave the chip selected.
      transfers[i].cs_change = i + 1 < messages.size() ? 1 : 0;
    }
    return file_.Ioctl(
        _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, messages.size() * sizeof(spi_ioc_transfer)),
        transfers.data());
  }

 private:
  [[nodiscard]] spi_ioc_transfer MakeTransfer(Bytes out) const {
    spi_ioc_transfer transfer{};
    transfer.tx_buf = reinterpret_cast<std::uintptr_t>(out.data());
    transfer.len = static_cast<std::uint32_t>(out.size());
    transfer.speed_hz = speed_hz_;
    transfer.bits_per_word = 8;
    return transfer;
  }

  DeviceFile file_;
  std::uint32_t speed_hz_;
};

}  // namespace

std::unique_ptr<SpiDevice> LinuxPlatform::OpenSpi(const std::string& path, std::uint32_t speed_hz) {
  return std::make_unique<Spidev>(path, speed_hz);
}

}  // namespace dotlight::hal
