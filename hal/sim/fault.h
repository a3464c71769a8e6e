#pragma once

#include <cstddef>
#include <cstdint>

#include "base/clock.h"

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
    /// The chip's next `value` transfers that start at register `place` or above fail. At least one
    /// does.
    kRefuseTransfer,
    kDelayTransfer,  ///< The chip's next transfer starts late, by `delay`.
    /// The bits of `value` are wrong in the next read of register `place`. The register keeps its
    /// value.
    kMisread,
    kSlowBus,  ///< The bus runs at `value` percent of its speed. A `value` of 0 restores the speed.
  };

  Kind kind = Kind::kOpenLed;
  /// The index of a dot in a `ChipReport`, or the address of a register.
  std::size_t place = 0;
  /// The value that `kCorrupt` puts into the register, or the number that another kind describes.
  std::uint8_t value = 0;
  Duration delay{};
};

}  // namespace dotlight::hal::sim
