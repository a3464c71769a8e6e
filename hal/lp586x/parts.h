#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace dotlight::hal::lp586x {

/// What sets one member of the family apart. The chips have no ID register to tell it by.
struct Part {
  std::string_view name;
  std::size_t lines;
  /// Fewer lines than this work by some passages of TI's text and not by others.
  std::size_t min_documented_lines;
  /// The register column of each current sink.
  std::span<const std::uint8_t> columns;
  /// The peak current of each Maximum_Current code, in microamperes.
  std::span<const std::uint32_t> current_steps_ua;

  [[nodiscard]] std::size_t sinks() const { return columns.size(); }
};

std::span<const Part> Parts();

/// Null if no part has exactly this name.
const Part* FindPart(std::string_view name);

}  // namespace dotlight::hal::lp586x
