#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "hal/platform.h"

namespace dotlight::hal {

/// Both families have ten bits of register address.
inline constexpr std::size_t kRegisterCount = 0x400;

/// Access to one chip's registers.
class Link {
 public:
  virtual ~Link() = default;

  /// Of the registers from `first`, writes those that are `dirty`, and any between them that are
  /// quicker to write than to skip.
  [[nodiscard]] virtual std::error_code Write(std::size_t first, Bytes values,
                                              std::span<const bool> dirty) = 0;
  [[nodiscard]] virtual std::error_code Read(std::size_t first, MutableBytes values) = 0;
};

std::unique_ptr<Link> MakeSpiLink(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz);

/// `address` is the first of the four that the chip answers on.
std::unique_ptr<Link> MakeI2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address);

/// The bus clocks it takes to write `size` registers from the start of a page.
std::size_t WriteClocks(BusType bus, std::size_t size);

}  // namespace dotlight::hal
