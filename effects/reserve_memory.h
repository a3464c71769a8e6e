#pragma once

#include <cstddef>
#include <functional>

namespace dotlight::effects {

/// Work whose size users decide calls this before it takes more memory, with the number of bytes
/// that it will then hold in all. The function returns only if the work may go on. It must not
/// throw, because it may be called from within a C library.
using ReserveMemory = std::function<void(std::size_t bytes)>;

/// A `ReserveMemory` that allows any amount.
inline void AllowAnyMemory(std::size_t /*bytes*/) {}

}  // namespace dotlight::effects
