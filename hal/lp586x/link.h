#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "hal/platform.h"

namespace dotlight::hal::lp586x {

/// Access to runs of one chip's registers, up to `kMaxPwmBytes` at a time.
class Link {
 public:
  virtual ~Link() = default;

  [[nodiscard]] virtual std::error_code Write(std::uint16_t first, Bytes values) = 0;
  [[nodiscard]] virtual std::error_code Read(std::uint16_t first, MutableBytes values) = 0;
};

std::unique_ptr<Link> MakeSpiLink(std::unique_ptr<SpiDevice> device);

/// `pins` is ADDR1:ADDR0, 0 to 3.
std::unique_ptr<Link> MakeI2cLink(std::shared_ptr<I2cBus> bus, unsigned pins);

/// The first of the four 7-bit addresses that a chip answers on.
constexpr std::uint8_t I2cAddress(unsigned pins) {
  return static_cast<std::uint8_t>(0x40 + 4 * pins);
}

/// The bus clocks it takes to write `size` registers from the start of a page.
std::size_t WriteClocks(BusType bus, std::size_t size);

}  // namespace dotlight::hal::lp586x
