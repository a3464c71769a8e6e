#pragma once

#include <cstddef>
#include <cstdint>

namespace dotlight::hal::sim {

/// Something that goes wrong on a board, or comes right again.
struct Fault {
  enum class Kind : std::uint8_t {
    kOpenLed,
    kShortLed,
    kRepairLed,
    kUnplug,
    kPlugIn,
    kBrownOut,  ///< The chip resets, and is there again at once.
    kOverheat,
    kCool,
    kCorrupt,  ///< A register takes a value that nobody wrote.
    kHangBus,  ///< Every transfer on the chip's bus blocks until it times out.
    kFreeBus,
  };

  Kind kind = Kind::kOpenLed;
  std::size_t place = 0;  ///< A dot as a report lists them, or a register's address.
  std::uint8_t value = 0;
};

}  // namespace dotlight::hal::sim
