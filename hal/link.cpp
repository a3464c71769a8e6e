#include "hal/link.h"

#include <algorithm>
#include <array>
#include <utility>

#include "hal/chip_error.h"

namespace dotlight::hal {
namespace {

constexpr std::size_t kHeaderSize = 2;
constexpr std::size_t kPageSize = 256;

/// LP5866T datasheet, 7.5.3.2: ten address bits, the write flag, five spare bits, then the data.
class SpiLink final : public Link {
 public:
  explicit SpiLink(std::unique_ptr<SpiDevice> device) : device_(std::move(device)) {}

  std::error_code Write(std::size_t first, Bytes values) override {
    std::ranges::copy(values, out_.begin() + kHeaderSize);
    return device_->Transfer(Message(first, kWriteFlag, values.size()), {});
  }

  std::error_code Read(std::size_t first, MutableBytes values) override {
    std::fill_n(out_.begin() + kHeaderSize, values.size(), 0);
    const auto in = std::span(in_).first(kHeaderSize + values.size());
    const std::error_code error = device_->Transfer(Message(first, 0, values.size()), in);
    std::ranges::copy(in.subspan(kHeaderSize), values.begin());
    return error;
  }

 private:
  static constexpr unsigned kWriteFlag = 0x20;

  Bytes Message(std::size_t first, unsigned flag, std::size_t size) {
    out_[0] = static_cast<std::uint8_t>(first >> 2);
    out_[1] = static_cast<std::uint8_t>((first << 6) | flag);
    return std::span(out_).first(kHeaderSize + size);
  }

  std::unique_ptr<SpiDevice> device_;
  std::array<std::uint8_t, kHeaderSize + kRegisterCount> out_{};
  std::array<std::uint8_t, kHeaderSize + kRegisterCount> in_{};
};

/// LP5866T datasheet, 7.5.2.2, and LP5810 datasheet, 7.5.2: register bits 9:8 are the low bits of
/// the I²C address. TI does not say that auto-increment carries into them, so every page gets a
/// transfer of its own.
class I2cLink final : public Link {
 public:
  I2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address)
      : bus_(std::move(bus)), address_(address) {}

  std::error_code Write(std::size_t first, Bytes values) override {
    return EachPage(first, values, [&](std::uint8_t address, Bytes run) {
      std::ranges::copy(run, out_.begin() + 1);
      return bus_->Transfer(address, std::span(out_).first(1 + run.size()), {});
    });
  }

  std::error_code Read(std::size_t first, MutableBytes values) override {
    return EachPage(first, values, [&](std::uint8_t address, MutableBytes run) {
      return bus_->Transfer(address, std::span(out_).first(1), run);
    });
  }

 private:
  /// Calls `transfer` for each page's run of `values`, with its register byte in `out_[0]`.
  template <typename Span, typename Transfer>
  std::error_code EachPage(std::size_t first, Span values, Transfer transfer) {
    while (!values.empty()) {
      const Span run = values.first(std::min(values.size(), kPageSize - first % kPageSize));
      out_[0] = static_cast<std::uint8_t>(first % kPageSize);
      if (auto error = transfer(static_cast<std::uint8_t>(address_ + first / kPageSize), run)) {
        return error == std::errc::no_such_device_or_address ? MakeError(ChipError::kNoAnswer)
                                                             : error;
      }
      first += run.size();
      values = values.subspan(run.size());
    }
    return {};
  }

  std::shared_ptr<I2cBus> bus_;
  std::uint8_t address_;
  std::array<std::uint8_t, 1 + kPageSize> out_{};
};

}  // namespace

std::unique_ptr<Link> MakeSpiLink(std::unique_ptr<SpiDevice> device) {
  return std::make_unique<SpiLink>(std::move(device));
}

std::unique_ptr<Link> MakeI2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address) {
  return std::make_unique<I2cLink>(std::move(bus), address);
}

std::size_t WriteClocks(BusType bus, std::size_t size) {
  if (bus == BusType::kSpi) return 8 * (kHeaderSize + size);
  // Nine clocks to a byte with its acknowledge, and one each for start and stop.
  const std::size_t pages = (size + kPageSize - 1) / kPageSize;
  return 9 * (pages * kHeaderSize + size) + 2 * pages;
}

}  // namespace dotlight::hal
