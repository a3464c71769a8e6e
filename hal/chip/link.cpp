#include "hal/chip/link.h"

#include <algorithm>
#include <array>
#include <utility>

#include "hal/chip/error.h"
#include "hal/chip/write_plan.h"

namespace dotlight::hal {
namespace {

constexpr std::size_t kHeaderSize = 2;
constexpr std::size_t kPageSize = 256;

/// Linux leaves this long between two chip selects of one ioctl.
constexpr std::uint64_t kSelectGapMicroseconds = 10;

/// The runs of a plan, each with a header in front.
class Messages {
 public:
  /// `values` are the registers from `first`. `header` gives an array for a run's first address.
  template <typename Header>
  std::span<const Bytes> Lay(const WritePlan& plan, std::size_t first, Bytes values,
                             Header header) {
    auto message = messages_.begin();
    auto end = bytes_.begin();
    for (const Range run : plan.runs()) {
      const auto begin = end;
      end = std::ranges::copy(header(run.first), end).out;
      end = std::ranges::copy(values.subspan(run.first - first, run.size), end).out;
      *message++ = {begin, end};
    }
    return {messages_.begin(), message};
  }

 private:
  std::array<std::uint8_t, kRegisterCount + WritePlan::kMaxRuns * kHeaderSize> bytes_{};
  std::array<Bytes, WritePlan::kMaxRuns> messages_;
};

/// LP5866T datasheet, 7.5.3.2: ten address bits, the write flag, five spare bits, then the data.
class SpiLink final : public Link {
 public:
  SpiLink(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz)
      : device_(std::move(device)),
        costs_{
            kHeaderSize + static_cast<std::size_t>(kSelectGapMicroseconds * speed_hz / 8'000'000),
            SpiDevice::kMaxWrites} {}

  std::error_code Write(std::size_t first, Bytes values, std::span<const bool> dirty) override {
    const auto messages =
        messages_.Lay(WritePlan(dirty, first, costs_), first, values,
                      [](std::size_t address) { return Header(address, kWriteFlag); });
    return messages.empty() ? std::error_code() : device_->WriteEach(messages);
  }

  std::error_code Read(std::size_t first, MutableBytes values) override {
    std::array<std::uint8_t, kHeaderSize + kRegisterCount> out{};
    auto in = out;
    std::ranges::copy(Header(first, 0), out.begin());
    const std::size_t size = kHeaderSize + values.size();
    const std::error_code error =
        device_->Transfer(std::span(out).first(size), std::span(in).first(size));
    std::copy_n(in.begin() + kHeaderSize, values.size(), values.begin());
    return error;
  }

 private:
  static constexpr unsigned kWriteFlag = 0x20;

  static std::array<std::uint8_t, kHeaderSize> Header(std::size_t first, unsigned flag) {
    return {static_cast<std::uint8_t>(first >> 2), static_cast<std::uint8_t>((first << 6) | flag)};
  }

  std::unique_ptr<SpiDevice> device_;
  RunCosts costs_;
  Messages messages_;
};

/// LP5866T datasheet, 7.5.2.2, and LP5810 datasheet, 7.5.2: register bits 9:8 are the low bits of
/// the I²C address. TI does not say that auto-increment carries into them, so every page gets a
/// transfer of its own.
class I2cLink final : public Link {
 public:
  I2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address)
      : bus_(std::move(bus)), address_(address) {}

  std::error_code Write(std::size_t first, Bytes values, std::span<const bool> dirty) override {
    return EachPage({first, values.size()}, [&](std::uint8_t address, Range page) {
      const WritePlan plan(dirty.subspan(page.first - first, page.size), page.first,
                           {kHeaderSize, I2cBus::kMaxWrites});
      const auto messages = messages_.Lay(plan, first, values, Header);
      return messages.empty() ? std::error_code() : bus_->WriteEach(address, messages);
    });
  }

  std::error_code Read(std::size_t first, MutableBytes values) override {
    return EachPage({first, values.size()}, [&](std::uint8_t address, Range page) {
      return bus_->Transfer(address, Header(page.first),
                            values.subspan(page.first - first, page.size));
    });
  }

 private:
  static std::array<std::uint8_t, 1> Header(std::size_t first) {
    return {static_cast<std::uint8_t>(first % kPageSize)};
  }

  /// Calls `transfer` with each page's address and its part of `range`.
  template <typename Transfer>
  std::error_code EachPage(Range range, Transfer transfer) {
    for (std::size_t first = range.first; first < range.end();) {
      const Range page{first, std::min(range.end() - first, kPageSize - first % kPageSize)};
      if (auto error = transfer(static_cast<std::uint8_t>(address_ + first / kPageSize), page)) {
        return error == std::errc::no_such_device_or_address ? MakeError(ChipError::kNoAnswer)
                                                             : error;
      }
      first = page.end();
    }
    return {};
  }

  std::shared_ptr<I2cBus> bus_;
  std::uint8_t address_;
  Messages messages_;
};

}  // namespace

std::unique_ptr<Link> MakeSpiLink(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz) {
  return std::make_unique<SpiLink>(std::move(device), speed_hz);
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
