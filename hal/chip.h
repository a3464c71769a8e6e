#pragma once

#include <cstdint>
#include <span>
#include <system_error>

namespace dotlight::hal {

/// An LED driver, as the engine sees it. Belongs to one thread at a time; no call allocates.
class Chip {
 public:
  virtual ~Chip() = default;

  /// Takes the chip from any state to configured, verified and dark.
  [[nodiscard]] virtual std::error_code Start() = 0;

  /// Sends one PWM level per dot, line by line, in the chip's own depth. After a failure the chip's
  /// contents are unknown, and `Start` must succeed before the next write.
  [[nodiscard]] virtual std::error_code Write(std::span<const std::uint16_t> levels) = 0;

  /// Puts the chip in standby, where its outputs are off.
  [[nodiscard]] virtual std::error_code Stop() = 0;
};

/// Failures that a driver finds when the bus reports none.
enum class ChipError : std::uint8_t { kNoAnswer = 1, kWrongReadBack };

std::error_code MakeError(ChipError error);

}  // namespace dotlight::hal
