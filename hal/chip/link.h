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

  /// Writes the dirty registers, and any clean ones between them that are quicker to write than to
  /// skip. `values` and `dirty` both start at address `first`.
  [[nodiscard]] virtual std::error_code Write(std::size_t first, Bytes values,
                                              std::span<const bool> dirty) = 0;
  /// Writes every one of `values`, from address `first`.
  [[nodiscard]] std::error_code WriteAll(std::size_t first, Bytes values);
  [[nodiscard]] virtual std::error_code Read(std::size_t first, MutableBytes values) = 0;
};

std::unique_ptr<Link> MakeSpiLink(std::unique_ptr<SpiDevice> device, std::uint32_t speed_hz);

/// Makes a link to an I²C chip. `address` is the first of the chip's four I²C addresses.
std::unique_ptr<Link> MakeI2cLink(std::shared_ptr<I2cBus> bus, std::uint8_t address);

/// Returns the number of bus clocks needed to write `size` registers from the start of a page.
std::size_t WriteClocks(BusType bus, std::size_t size);

}  // namespace dotlight::hal
