#include "server/check/scan.h"

#include <algorithm>
#include <array>

#include "hal/chip/error.h"
#include "hal/chip/link.h"
#include "hal/lp581x/registers.h"
#include "hal/lp586x/registers.h"

namespace dotlight::check {
namespace {

/// The first registers of a chip. In both families they are Chip_EN and the device configuration.
using FirstRegisters = std::array<std::uint8_t, 5>;

/// Returns whether the registers hold values that an LP586x can have. A chip in standby may read
/// as all zeros.
bool IsLp586x(const FirstRegisters& found) {
  return found[0] <= 1 && found[1] >> 3 <= hal::lp586x::kMaxLines && found[2] < 0x10;
}

bool IsLp581x(const FirstRegisters& found) { return found[0] <= 1 && found[1] < 0x40; }

}  // namespace

SpiAnswer ReadSpi(hal::Platform& platform, const std::string& device) {
  FirstRegisters found{};
  if (const auto error =
          hal::MakeSpiLink(platform.OpenSpi(device, kSafeSpiHz), kSafeSpiHz)->Read(0, found))
    throw std::system_error(error, "cannot read " + device);
  // Without a chip, MISO rests at one level.
  if (std::ranges::min(found) == std::ranges::max(found)) return SpiAnswer::kNone;
  return IsLp586x(found) ? SpiAnswer::kLp586x : SpiAnswer::kOtherDevice;
}

SpiAnswer WakeAndReadSpi(hal::Platform& platform, const std::string& device, Clock& clock) {
  if (const SpiAnswer answer = ReadSpi(platform, device); answer != SpiAnswer::kNone) return answer;
  const auto link = hal::MakeSpiLink(platform.OpenSpi(device, kSafeSpiHz), kSafeSpiHz);
  const auto set_enabled = [&](std::uint8_t value) {
    if (const auto error = link->WriteAll(0, std::array{value}))
      throw std::system_error(error, "cannot write to " + device);
    clock.SleepFor(hal::lp586x::kEnableTime);
  };
  set_enabled(1);
  const SpiAnswer answer = ReadSpi(platform, device);
  set_enabled(0);
  return answer;
}

I2cChips ReadI2c(hal::Platform& platform, const std::string& device) {
  const std::shared_ptr<hal::I2cBus> bus = platform.OpenI2c(device);
  I2cChips chips;
  // Both families put the top two bits of a register's address into the I2C address, so they answer
  // on four addresses. Few other devices do that.
  const auto has_chip = [&](std::uint8_t address, bool (*plausible)(const FirstRegisters&)) {
    const auto link = hal::MakeI2cLink(bus, address);
    FirstRegisters found{};
    const std::error_code error = link->Read(0, found);
    if (error == hal::MakeError(hal::ChipError::kNoAnswer)) return false;
    if (error && error != hal::MakeError(hal::ChipError::kKernelOwned))
      throw std::system_error(error, "cannot read " + device);
    std::array<std::uint8_t, 1> any{};
    if (!error && plausible(found) && !link->Read(0x100, any) && !link->Read(0x200, any) &&
        !link->Read(0x300, any))
      return true;
    chips.others.push_back(address);
    return false;
  };
  for (unsigned pins = 0; pins < 4; ++pins) {
    if (has_chip(hal::lp586x::I2cAddress(pins), IsLp586x)) chips.lp586x.push_back(pins);
  }
  for (unsigned variant = 0; variant < 4; ++variant) {
    const std::uint8_t address = hal::lp581x::I2cAddress(variant);
    if (!chips.lp586x.empty() && address == hal::lp586x::kBroadcastAddress) continue;
    if (has_chip(address, IsLp581x)) chips.lp581x.push_back(variant);
  }
  return chips;
}

}  // namespace dotlight::check
