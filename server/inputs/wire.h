#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace dotlight::inputs {

using Bytes = std::span<const std::uint8_t>;

/// A parser's result for a datagram that breaks the rules of its protocol.
struct Malformed {};
/// A parser's result for a valid datagram that a receiver need not act on.
struct Ignored {};

/// Returns the big-endian integer at `offset`, which must lie within `bytes`.
constexpr std::uint32_t ReadBigEndian(Bytes bytes, std::size_t offset, std::size_t size) {
  std::uint32_t value = 0;
  for (const std::uint8_t byte : bytes.subspan(offset, size)) value = value << 8 | byte;
  return value;
}

/// Returns a text field, up to its first NUL if it has one.
inline std::string_view ReadTextField(Bytes bytes, std::size_t offset, std::size_t size) {
  const Bytes field = bytes.subspan(offset, size);
  const std::string_view text(reinterpret_cast<const char*>(field.data()), field.size());
  return text.substr(0, text.find('\0'));
}

}  // namespace dotlight::inputs
