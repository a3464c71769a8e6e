#pragma once

#include <cstddef>
#include <cstdint>

namespace dotlight {

/// Converts a size to 32 bits. Use it only for sizes that the configuration's limits keep small.
inline std::uint32_t Narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

}  // namespace dotlight
