#pragma once

#include <cstddef>
#include <cstdint>

namespace dotlight::hal::sim {

/// A fault to inject into a simulated board, or the repair of such a fault.
struct Fault {
  enum class Kind : std::uint8_t {
    kOpenLed,
    kShortLed,
    kRepairLed,
    kUnplug,
    kPlugIn,
    kBrownOut,  ///< The chip resets, and answers again at once.
    kOverheat,
    kCool,
    kCorrupt,  ///< A register takes a value that nobody wrote.
    kHangBus,  ///< Every transfer on the chip's bus blocks until it times out.
    kFreeBus,
  };

  Kind kind = Kind::kOpenLed;
  /// The index of a dot in a `ChipReport`, or the address of a register.
  std::size_t place = 0;
  /// The value that `kCorrupt` puts into the register.
  std::uint8_t value = 0;
};

}  // namespace dotlight::hal::sim
