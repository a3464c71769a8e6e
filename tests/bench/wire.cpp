// Replaces spidev and GPIO for any program, through LD_PRELOAD, with as little overhead as
// possible. Each SPI message blocks for its wire time, and the fake chips read back what was
// written. WIRE_LOG names a file of 64-bit numbers: first a count, then a time (CLOCK_MONOTONIC)
// and a size for each event. The size is the number of bytes in a message, or 0 for a GPIO line
// that rises.

#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "tests/fake_kernel/kernel.h"

namespace dotlight::test {
namespace {

/// The gap that Linux leaves between two chip selects of one message.
constexpr std::chrono::microseconds kSelectGap{10};

class Wire {
 public:
  Wire() {
    const char* path = std::getenv("WIRE_LOG");
    if (path == nullptr) std::abort();
    const std::size_t size = std::filesystem::file_size(path);
    void* log = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE,
                     open(path, O_RDWR), 0);
    log_ = {static_cast<std::int64_t*>(log), size / sizeof(std::int64_t)};
    kernel_.AddGpio("/dev/gpiochip4", "pinctrl-rp1", {});
    // Timer slack is turned off, because it does not delay the end of a real transfer either.
    prctl(PR_SET_TIMERSLACK, 1UL);
  }

  int Spi(int descriptor, unsigned long request, void* argument) {
    Device& device = devices_.at(static_cast<std::size_t>(descriptor));
    if (request == SPI_IOC_WR_MAX_SPEED_HZ)
      device.speed_hz = *static_cast<std::uint32_t*>(argument);
    if (_IOC_NR(request) != 0) return 0;

    const TimePoint start = clock_.Now();
    const std::span transfers(static_cast<spi_ioc_transfer*>(argument),
                              _IOC_SIZE(request) / sizeof(spi_ioc_transfer));
    TimePoint end = start - kSelectGap;
    int bytes = 0;
    for (const spi_ioc_transfer& transfer : transfers) {
      const std::uint32_t speed_hz = transfer.speed_hz != 0 ? transfer.speed_hz : device.speed_hz;
      end += kSelectGap + Duration(std::chrono::seconds(8 * transfer.len)) / speed_hz;
      bytes += static_cast<int>(transfer.len);
      AccessRegisters(device, transfer);
    }
    Log(start, bytes);
    clock_.SleepUntil(end);
    return bytes;
  }

  int Gpio(unsigned long request, void* argument) {
    if (request != GPIOHANDLE_SET_LINE_VALUES_IOCTL && request != GPIO_V2_LINE_SET_VALUES_IOCTL)
      return kernel_.Ioctl("/dev/gpiochip4", request, argument).value_or(0);
    // Both versions of the interface have the level in their first byte.
    if (*static_cast<std::uint8_t*>(argument) != 0) Log(clock_.Now(), 0);
    return 0;
  }

 private:
  struct Device {
    std::uint32_t speed_hz;
    /// The first page of registers, which is the only one that is read back.
    std::array<std::uint8_t, 0x100> registers;
  };

  static void AccessRegisters(Device& device, const spi_ioc_transfer& transfer) {
    const auto* out =
        std::bit_cast<const std::uint8_t*>(static_cast<std::uintptr_t>(transfer.tx_buf));
    auto* in = std::bit_cast<std::uint8_t*>(static_cast<std::uintptr_t>(transfer.rx_buf));
    if (transfer.len < 3) return;
    const std::size_t first = std::size_t{out[0]} << 2 | out[1] >> 6;
    if (first + transfer.len > device.registers.size()) return;
    if (in != nullptr) {
      std::copy_n(&device.registers[first], transfer.len - 2, in + 2);
    } else {
      std::copy_n(out + 2, transfer.len - 2, &device.registers[first]);
    }
  }

  void Log(TimePoint time, int size) {
    const auto at = static_cast<std::size_t>(1 + 2 * std::atomic_ref(log_[0])++);
    if (at + 1 >= log_.size()) return;
    log_[at] = time.time_since_epoch().count();
    log_[at + 1] = size;
  }

  SteadyClock clock_;
  hal::sim::Board board_{clock_};
  Kernel kernel_{board_};
  std::span<std::int64_t> log_;
  std::array<Device, 1024> devices_{};
};

Wire& TheWire() {
  static Wire wire;
  return wire;
}

[[gnu::constructor]] void Connect() { TheWire(); }

}  // namespace
}  // namespace dotlight::test

// NOLINTNEXTLINE(readability-identifier-naming): libc's name
extern "C" int ioctl(int descriptor, unsigned long request, void* argument) {
  using dotlight::test::TheWire;
  if (_IOC_TYPE(request) == SPI_IOC_MAGIC) return TheWire().Spi(descriptor, request, argument);
  if (_IOC_TYPE(request) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL)) {
    const int result = TheWire().Gpio(request, argument);
    if (result < 0) errno = -result;
    return std::max(result, -1);
  }
  static const auto kReal =
      reinterpret_cast<int (*)(int, unsigned long, ...)>(dlsym(RTLD_NEXT, "ioctl"));
  return kReal(descriptor, request, argument);
}
