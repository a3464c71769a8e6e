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

/// The time that Linux leaves between two chip selects within one ioctl.
constexpr std::uint64_t kSelectGapMicroseconds = 10;

/// The fastest clock for an SPI read. At 12 MHz, MISO may take 35 ns of a 42 ns half period to
/// settle (LP5866T datasheet, 6.6), which leaves too little for the wires.
constexpr std::uint32_t kMaxSpiReadHz = 4'000'000;

/// A buffer for the messages of a write plan. Each message is a header and one run of registers.
class MessageBuffer {
 public:
  /// Returns one message for each run of `plan`, valid until the next call. `values` holds the
  /// registers from address `first` on. `header` returns the header bytes for a run's first
  /// address.
  template <typename Header>
  std::span<const Bytes> Encode(const WritePlan& plan, std::size_t first, Bytes values,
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

/// A link over SPI. A message has ten address bits, the write flag, five unused bits, and then the
/// data (LP5866T datasheet, 7.5.3.2). Starting a new run costs a header and the gap between two
/// chip selects, so that gap is converted to bytes at the bus speed.
class SpiLink final : public Link {
 public:
  SpiLink(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz)
      : device_(std::move(device)),
        costs_{
            kHeaderSize + static_cast<std::size_t>(kSelectGapMicroseconds * speed_hz / 8'000'000),
            SpiDevice::kMaxWrites} {}

  std::error_code Write(std::size_t first, Bytes values, std::span<const bool> dirty) override {
    const auto messages =
        messages_.Encode(WritePlan(dirty, first, costs_), first, values,
                         [](std::size_t address) { return Header(address, kWriteFlag); });
    return messages.empty() ? std::error_code() : device_->WriteEach(messages);
  }

  std::error_code Read(std::size_t first, MutableBytes values) override {
    std::array<std::uint8_t, kHeaderSize + kRegisterCount> out{};
    auto in = out;
    std::ranges::copy(Header(first, 0), out.begin());
    const std::size_t size = kHeaderSize + values.size();
    const std::error_code error =
        device_->Transfer(std::span(out).first(size), std::span(in).first(size), kMaxSpiReadHz);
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
  MessageBuffer messages_;
};

/// A link over I²C. Bits 9:8 of the register address are the low bits of the I²C address (LP5866T
/// datasheet, 7.5.2.2, and LP5810 datasheet, 7.5.2). TI does not say that auto-increment carries
/// into those bits, so every page of 256 registers gets a transfer of its own.
class I2cLink final : public Link {
 public:
  I2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address)
      : bus_(std::move(bus)), address_(address) {}

  std::error_code Write(std::size_t first, Bytes values, std::span<const bool> dirty) override {
    return ForEachPage({first, values.size()}, [&](std::uint8_t address, Range page) {
      const WritePlan plan(dirty.subspan(page.first - first, page.size), page.first,
                           {kHeaderSize, I2cBus::kMaxWrites});
      const auto messages = messages_.Encode(plan, first, values, Header);
      return messages.empty() ? std::error_code() : bus_->WriteEach(address, messages);
    });
  }

  std::error_code Read(std::size_t first, MutableBytes values) override {
    return ForEachPage({first, values.size()}, [&](std::uint8_t address, Range page) {
      return bus_->Transfer(address, Header(page.first),
                            values.subspan(page.first - first, page.size));
    });
  }

 private:
  static std::array<std::uint8_t, 1> Header(std::size_t first) {
    return {static_cast<std::uint8_t>(first % kPageSize)};
  }

  /// Calls `transfer` with the I²C address of each page, and the part of `range` in that page.
  template <typename Transfer>
  std::error_code ForEachPage(Range range, Transfer transfer) {
    for (std::size_t first = range.first; first < range.end();) {
      const Range page{first, std::min(range.end() - first, kPageSize - first % kPageSize)};
      if (auto error = transfer(static_cast<std::uint8_t>(address_ + first / kPageSize), page)) {
        if (error == std::errc::address_in_use) return MakeError(ChipError::kKernelOwned);
        return error == std::errc::no_such_device_or_address ? MakeError(ChipError::kNoAnswer)
                                                             : error;
      }
      first = page.end();
    }
    return {};
  }

  std::shared_ptr<I2cBus> bus_;
  std::uint8_t address_;
  MessageBuffer messages_;
};

}  // namespace

std::error_code Link::WriteAll(std::size_t first, Bytes values) {
  static constexpr auto kAllDirty = [] {
    std::array<bool, kRegisterCount> dirty{};
    dirty.fill(true);
    return dirty;
  }();
  return Write(first, values, std::span(kAllDirty).first(values.size()));
}

std::unique_ptr<Link> MakeSpiLink(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz) {
  return std::make_unique<SpiLink>(std::move(device), speed_hz);
}

std::unique_ptr<Link> MakeI2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address) {
  return std::make_unique<I2cLink>(std::move(bus), address);
}

std::size_t WriteClocks(BusType bus, std::size_t size) {
  if (bus == BusType::kSpi) return 8 * (kHeaderSize + size);
  // I²C takes nine clocks for a byte with its acknowledge, and one each for start and stop.
  const std::size_t pages = (size + kPageSize - 1) / kPageSize;
  return 9 * (pages * kHeaderSize + size) + 2 * pages;
}

}  // namespace dotlight::hal
