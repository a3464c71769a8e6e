#include "tests/fake_kernel/kernel.h"

#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <filesystem>

namespace dotlight::test {
namespace {

/// spidev's default bufsiz, and the DMA alignment that each transfer is rounded up to on ARM64.
constexpr std::size_t kSpiBuffer = 4096;
constexpr std::size_t kSpiAlignment = 128;
constexpr std::size_t kMaxI2cMessageBytes = 8192;
constexpr std::size_t kI2cFifoBytes = 16;
constexpr unsigned kGpioLines = 54;

template <typename T>
T& As(void* argument) {
  return *static_cast<T*>(argument);
}

std::span<std::uint8_t> Buffer(std::uint64_t address, std::size_t size) {
  return {std::bit_cast<std::uint8_t*>(static_cast<std::uintptr_t>(address)),
          address == 0 ? 0 : size};
}

bool FitsSpiBuffer(std::span<const spi_ioc_transfer> transfers) {
  std::size_t out = 0;
  std::size_t in = 0;
  for (const spi_ioc_transfer& transfer : transfers) {
    const std::size_t size = (transfer.len + kSpiAlignment - 1) / kSpiAlignment * kSpiAlignment;
    if (transfer.tx_buf != 0) out += size;
    if (transfer.rx_buf != 0) in += size;
  }
  return std::max(out, in) <= kSpiBuffer;
}

}  // namespace

void Kernel::AddI2c(const std::string& path, bool smbus_only) {
  i2c_[path] = {board_.OpenI2c(path), smbus_only};
}

void Kernel::AddGpio(const std::string& path, std::string label, std::set<unsigned> busy) {
  gpio_[path] = {std::move(label), std::move(busy)};
}

std::optional<int> Kernel::Ioctl(const std::string& path, unsigned long request, void* argument) {
  if (spi_.contains(path)) return SpiIoctl(path, request, argument);
  if (i2c_.contains(path)) return I2cIoctl(i2c_.at(path), request, argument);
  if (gpio_.contains(path)) return GpioIoctl(path, request, argument);
  if (lines_.contains(path)) return LineIoctl(*lines_.at(path), request, argument);
  // spidev keeps a file open after its device is unbound and its node removed.
  if (path.ends_with(" (deleted)") && spi_.contains(path.substr(0, path.rfind(' '))))
    return -ESHUTDOWN;
  return std::nullopt;
}

int Kernel::SpiIoctl(const std::string& path, unsigned long request, void* argument) {
  if (request == SPI_IOC_WR_MODE) {
    spi_.at(path).mode = As<std::uint8_t>(argument);
  } else if (request == SPI_IOC_WR_MAX_SPEED_HZ) {
    spi_.at(path).speed_hz = As<std::uint32_t>(argument);
  } else if (_IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0) {
    const std::size_t count = _IOC_SIZE(request) / sizeof(spi_ioc_transfer);
    return SpiMessage(path, {&As<spi_ioc_transfer>(argument), count});
  } else {
    return -ENOTTY;
  }
  return 0;
}

// The model takes one transfer per chip select, so a message that keeps the chip selected after a
// transfer is refused.
int Kernel::SpiMessage(const std::string& path, std::span<const spi_ioc_transfer> transfers) {
  if (!FitsSpiBuffer(transfers)) return -EMSGSIZE;
  const Spi& device = spi_.at(path);
  int total = 0;
  for (const spi_ioc_transfer& transfer : transfers) {
    const bool last = &transfer == &transfers.back();
    if ((transfer.cs_change != 0) == last) return -EINVAL;
    if (transfer.bits_per_word != 0 && transfer.bits_per_word != 8) return -EINVAL;

    // The chip understands only SPI mode 0. In any other mode, the bytes go to a path with no chip.
    const std::uint32_t speed_hz =
        transfer.speed_hz != 0 ? transfer.speed_hz : device.speed_hz.load();
    const auto spi = board_.OpenSpi(device.mode == SPI_MODE_0 ? path : "", speed_hz);
    if (auto error = spi->Transfer(Buffer(transfer.tx_buf, transfer.len),
                                   Buffer(transfer.rx_buf, transfer.len), speed_hz)) {
      return -error.value();
    }
    total += static_cast<int>(transfer.len);
  }
  return total;
}

int Kernel::I2cIoctl(I2c& adapter, unsigned long request, void* argument) {
  if (request == I2C_RDWR) return I2cMessages(adapter, As<i2c_rdwr_ioctl_data>(argument));
  // Only I2C_SLAVE checks whether a driver owns an address. I2C_RDWR writes to it regardless.
  if (request == I2C_SLAVE)
    return std::bit_cast<std::uintptr_t>(argument) == bound_address_ ? -EBUSY : 0;
  if (request != I2C_FUNCS) return -ENOTTY;
  As<unsigned long>(argument) = I2C_FUNC_SMBUS_BYTE | (adapter.smbus_only ? 0 : I2C_FUNC_I2C);
  return 0;
}

int Kernel::I2cMessages(I2c& adapter, const i2c_rdwr_ioctl_data& data) {
  if (data.nmsgs == 0 || data.nmsgs > I2C_RDWR_IOCTL_MAX_MSGS) return -EINVAL;
  std::span messages(data.msgs, data.nmsgs);
  for (const i2c_msg& message : messages) {
    // The Pi 5 takes one address per ioctl; earlier models take a read only as the last message.
    if (message.len > kMaxI2cMessageBytes || message.addr != messages[0].addr) return -EINVAL;
    if ((message.flags & I2C_M_RD) != 0 && &message != &messages.back()) return -EOPNOTSUPP;
  }

  hal::MutableBytes in;
  if ((messages.back().flags & I2C_M_RD) != 0) {
    in = {messages.back().buf, messages.back().len};
    messages = messages.first(messages.size() - 1);
  }
  for (const i2c_msg& message : messages) {
    if (auto error = adapter.bus->Transfer(
            static_cast<std::uint8_t>(message.addr), {message.buf, message.len},
            &message == &messages.back() ? in : hal::MutableBytes())) {
      if (error == std::errc::timed_out) return -ETIMEDOUT;
      if (message.len <= kI2cFifoBytes || &message == &messages.back()) return -EREMOTEIO;
      // Up to the Pi 4, the driver has no interrupt for this refusal, and waits for its timeout.
      board_.clock().SleepFor(hal::sim::Board::kBusTimeout);
      return -ETIMEDOUT;
    }
  }
  return static_cast<int>(data.nmsgs);
}

// libgpiod 1 uses the first version of the kernel's interface, and libgpiod 2 uses the second.
int Kernel::GpioIoctl(const std::string& path, unsigned long request, void* argument) {
  switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL: {
      auto& info = As<gpiochip_info>(argument);
      info = {.name = {}, .label = {}, .lines = kGpioLines};
      path.substr(path.rfind('/') + 1).copy(info.name, sizeof info.name - 1);
      gpio_.at(path).label.copy(info.label, sizeof info.label - 1);
      return 0;
    }
    case GPIO_GET_LINEINFO_IOCTL:
      return As<gpioline_info>(argument).line_offset < kGpioLines ? 0 : -EINVAL;
    case GPIO_GET_LINEHANDLE_IOCTL: {
      auto& handle = As<gpiohandle_request>(argument);
      if (handle.lines != 1 || handle.flags != GPIOHANDLE_REQUEST_OUTPUT) return -EINVAL;
      return RequestLine(path, handle.lineoffsets[0], handle.default_values[0] != 0, handle.fd);
    }
    case GPIO_V2_GET_LINE_IOCTL: {
      auto& line = As<gpio_v2_line_request>(argument);
      std::uint64_t flags = line.config.flags;
      bool high = false;
      for (const auto& entry : std::span(line.config.attrs).first(line.config.num_attrs)) {
        if (entry.attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS) flags = entry.attr.flags;
        if (entry.attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) high = entry.attr.values != 0;
      }
      if (line.num_lines != 1 || flags != GPIO_V2_LINE_FLAG_OUTPUT) return -EINVAL;
      return RequestLine(path, line.offsets[0], high, line.fd);
    }
    default:
      return -ENOTTY;
  }
}

int Kernel::RequestLine(const std::string& path, unsigned offset, bool high, int& descriptor) {
  if (offset >= kGpioLines) return -EINVAL;
  // A line is free again once its descriptor is closed. The fake does not see the close, but the
  // descriptor's link in /proc then is gone or points to another file.
  auto& [holder, holder_path] = gpio_.at(path).holders[offset];
  std::error_code closed;
  const bool held =
      !holder_path.empty() && std::filesystem::read_symlink(
                                  "/proc/self/fd/" + std::to_string(holder), closed) == holder_path;
  if (held || gpio_.at(path).busy.contains(offset)) return -EBUSY;

  const std::string name = "line" + std::to_string(lines_.size());
  holder = descriptor = memfd_create(name.c_str(), MFD_CLOEXEC);
  holder_path = "/memfd:" + name + " (deleted)";
  auto& line = lines_[holder_path] = board_.OpenLine({path, offset});
  return -line->Set(high).value();
}

int Kernel::LineIoctl(hal::OutputLine& line, unsigned long request, void* argument) {
  if (request == GPIOHANDLE_SET_LINE_VALUES_IOCTL) {
    return -line.Set(As<gpiohandle_data>(argument).values[0] != 0).value();
  }
  if (request != GPIO_V2_LINE_SET_VALUES_IOCTL) return -ENOTTY;
  const auto& values = As<gpio_v2_line_values>(argument);
  return values.mask == 1 ? -line.Set((values.bits & 1) != 0).value() : -EINVAL;
}

}  // namespace dotlight::test
