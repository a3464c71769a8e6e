#pragma once

#include <string>
#include <vector>

#include "base/clock.h"
#include "hal/platform.h"

/// Looks for chips on one device node. The platform's exceptions are passed on.
namespace dotlight::check {

/// An SPI clock that is slow enough for any wiring.
inline constexpr std::uint32_t kSafeSpiHz = 1'000'000;

enum class SpiAnswer : std::uint8_t { kNone, kOtherDevice, kLp586x };

/// Reads a chip select, and writes no register. A chip in standby may give no answer.
SpiAnswer ReadSpi(hal::Platform& platform, const std::string& device);

/// Acts as `ReadSpi`. If nothing answers, it sends the command that enables an LP586x, reads again,
/// and sends the command for standby.
SpiAnswer WakeAndReadSpi(hal::Platform& platform, const std::string& device, Clock& clock);

struct I2cChips {
  std::vector<unsigned> lp586x;  ///< The values of their ADDR pins.
  std::vector<unsigned> lp581x;  ///< Their variants, where 0 is A.
  std::vector<unsigned> others;  ///< The addresses of other devices, among those that were tried.
};

/// Reads every address that the chips can have, and writes no register.
I2cChips ReadI2c(hal::Platform& platform, const std::string& device);

}  // namespace dotlight::check
