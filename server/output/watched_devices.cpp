#include "server/output/watched_devices.h"

#include <algorithm>
#include <utility>

namespace dotlight::output {
namespace {

using hal::Bytes;
using hal::MutableBytes;

std::size_t TotalSize(std::span<const Bytes> messages) {
  std::size_t size = 0;
  for (const Bytes message : messages) size += message.size();
  return size;
}

struct TransferTimer {
  BusWatch& watch;
  const Clock& clock;

  template <typename Transfer>
  std::error_code Run(std::size_t clocks, std::uint32_t speed_hz, Transfer transfer) {
    watch.BeginTransfer(clock.Now(), Duration(std::chrono::seconds(clocks)) / speed_hz);
    const std::error_code error = transfer();
    watch.EndTransfer(clock.Now(), error);
    return error;
  }
};

class WatchedSpi final : public hal::SpiDevice {
 public:
  WatchedSpi(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz, TransferTimer timer)
      : device_(std::move(device)), speed_hz_(speed_hz), timer_(timer) {}

  std::error_code Transfer(Bytes out, MutableBytes in, std::uint32_t max_hz) override {
    return timer_.Run(8 * out.size(), std::min(speed_hz_, max_hz),
                      [&] { return device_->Transfer(out, in, max_hz); });
  }

  std::error_code WriteEach(std::span<const Bytes> messages) override {
    return timer_.Run(8 * TotalSize(messages), speed_hz_,
                      [&] { return device_->WriteEach(messages); });
  }

 private:
  std::unique_ptr<SpiDevice> device_;
  std::uint32_t speed_hz_;
  TransferTimer timer_;
};

/// On I²C, each message starts with an address byte, and each byte takes nine clocks.
class WatchedI2c final : public hal::I2cBus {
 public:
  WatchedI2c(std::unique_ptr<I2cBus> bus, std::uint32_t speed_hz, TransferTimer timer)
      : bus_(std::move(bus)), speed_hz_(speed_hz), timer_(timer) {}

  std::error_code Transfer(std::uint8_t address, Bytes out, MutableBytes in) override {
    return timer_.Run(9 * (out.size() + in.size() + (in.empty() ? 1 : 2)), speed_hz_,
                      [&] { return bus_->Transfer(address, out, in); });
  }

  std::error_code WriteEach(std::uint8_t address, std::span<const Bytes> messages) override {
    return timer_.Run(9 * (TotalSize(messages) + messages.size()), speed_hz_,
                      [&] { return bus_->WriteEach(address, messages); });
  }

 private:
  std::unique_ptr<I2cBus> bus_;
  std::uint32_t speed_hz_;
  TransferTimer timer_;
};

}  // namespace

std::unique_ptr<hal::SpiDevice> Watched(std::unique_ptr<hal::SpiDevice> device,
                                        std::uint32_t speed_hz, BusWatch& watch,
                                        const Clock& clock) {
  return std::make_unique<WatchedSpi>(std::move(device), speed_hz, TransferTimer{watch, clock});
}

std::unique_ptr<hal::I2cBus> Watched(std::unique_ptr<hal::I2cBus> bus, std::uint32_t speed_hz,
                                     BusWatch& watch, const Clock& clock) {
  return std::make_unique<WatchedI2c>(std::move(bus), speed_hz, TransferTimer{watch, clock});
}

}  // namespace dotlight::output
