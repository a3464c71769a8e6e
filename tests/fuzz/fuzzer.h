#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include "tests/support/scratch.h"

/// Defines libFuzzer's entry, which calls `Function` with a `std::string_view`. Anything that it
/// throws is a finding.
#define FUZZER(Function)                                                              \
  extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) { \
    Function({reinterpret_cast<const char*>(data), size});                            \
    return 0;                                                                         \
  }

namespace dotlight::test {

inline void Require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

/// Takes the first byte off `input`; 0 if it has none.
inline std::uint8_t TakeByte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto byte = static_cast<std::uint8_t>(input.front());
  input.remove_prefix(1);
  return byte;
}

inline const Scratch& Folder() {
  static const Scratch kFolder;
  return kFolder;
}

/// Whether `read` accepts its input. The one way to refuse it is with a reason.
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
