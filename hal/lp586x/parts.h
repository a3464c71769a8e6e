#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace dotlight::hal::lp586x {

/// The properties of one member of the family. The chips have no ID register, so the driver cannot
/// detect the part.
struct Part {
  std::string_view name;
  std::size_t lines;
  /// The fewest lines that are sure to work. TI's documents disagree on whether fewer lines do.
  std::size_t min_documented_lines;
  /// The register column of each current sink.
  std::span<const std::uint8_t> columns;
  /// The peak current of each Maximum_Current code, in microamperes.
  std::span<const std::uint32_t> current_steps_ua;

  [[nodiscard]] std::size_t sinks() const { return columns.size(); }
};

std::span<const Part> Parts();

/// Returns the part with exactly this name, or null if there is none.
const Part* FindPart(std::string_view name);

}  // namespace dotlight::hal::lp586x
