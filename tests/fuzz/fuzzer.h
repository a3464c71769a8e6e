#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include "tests/support/temp_folder.h"

/// Defines libFuzzer's entry point, which calls `Function` with a `std::string_view`. Any exception
/// that `Function` throws is a finding.
#define FUZZER(Function)                                                              \
  extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) { \
    Function({reinterpret_cast<const char*>(data), size});                            \
    return 0;                                                                         \
  }

namespace dotlight::test {

inline void Require(bool holds, const char* invariant) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", invariant);
  std::abort();
}

/// Removes and returns the first byte of `input`, or returns 0 if `input` is empty.
inline std::uint8_t TakeByte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto byte = static_cast<std::uint8_t>(input.front());
  input.remove_prefix(1);
  return byte;
}

inline const TempFolder& Folder() {
  static const TempFolder kFolder;
  return kFolder;
}

/// Returns whether `read` accepts its input. It may refuse the input only by throwing a
/// `std::invalid_argument` that gives a reason.
template <typename Read>
bool Accepts(Read read) {
  try {
    read();
    return true;
  } catch (const std::invalid_argument& refusal) {
    Require(*refusal.what() != 0, "a refusal has a reason");
    return false;
  }
}

}  // namespace dotlight::test
