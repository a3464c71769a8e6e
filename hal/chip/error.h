#pragma once

#include <cstdint>
#include <system_error>

namespace dotlight::hal {

/// Failures that no system call reports.
enum class ChipError : std::uint8_t {
  kNoAnswer = 1,
  kWrongReadBack,
  kRefused,
  kBusHangs,
  kKernelOwned
};

std::error_code MakeError(ChipError error);

}  // namespace dotlight::hal
