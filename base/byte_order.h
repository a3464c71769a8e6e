#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

/// Integers in packets and files. The readers take any contiguous range of bytes or characters.
/// They read up to four bytes, and the caller must check that those lie within the range.
namespace dotlight {

constexpr std::uint32_t ReadBigEndian(const auto& bytes, std::size_t offset, std::size_t size) {
  std::uint32_t value = 0;
  for (const auto byte : std::span(bytes).subspan(offset, size))
    value = value << 8 | static_cast<std::uint8_t>(byte);
  return value;
}

constexpr std::uint32_t ReadLittleEndian(const auto& bytes, std::size_t offset, std::size_t size) {
  std::uint32_t value = 0;
  while (size-- > 0) value = value << 8 | static_cast<std::uint8_t>(bytes[offset + size]);
  return value;
}

inline void AppendBigEndian(std::vector<std::uint8_t>& bytes, std::uint64_t value,
                            std::size_t size) {
  while (size-- > 0) bytes.push_back(static_cast<std::uint8_t>(value >> 8 * size));
}

}  // namespace dotlight
