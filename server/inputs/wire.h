#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "base/byte_order.h"

namespace dotlight::inputs {

using Bytes = std::span<const std::uint8_t>;

/// Dotlight has no registered ESTA code, so it uses the first that is reserved for prototypes.
inline constexpr std::uint16_t kEstaCode = 0x7FF0;

/// A parser's result for a datagram that breaks the rules of its protocol.
struct Malformed {};
/// A parser's result for a valid datagram that a receiver need not act on.
struct Ignored {};

/// Converts a name to ASCII, as Art-Net and RDM require. Any other character becomes one question
/// mark.
inline std::string ToAscii(std::string_view text) {
  std::string ascii;
  for (const char letter : text) {
    if ((letter & 0xC0) != 0x80) ascii += letter >= ' ' && letter <= '~' ? letter : '?';
  }
  return ascii;
}

/// Returns a text field, up to its first NUL if it has one.
inline std::string_view ReadTextField(Bytes bytes, std::size_t offset, std::size_t size) {
  const Bytes field = bytes.subspan(offset, size);
  const std::string_view text(reinterpret_cast<const char*>(field.data()), field.size());
  return text.substr(0, text.find('\0'));
}

}  // namespace dotlight::inputs
