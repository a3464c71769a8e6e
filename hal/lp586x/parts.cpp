#include "hal/lp586x/parts.h"

#include <algorithm>
#include <array>

namespace dotlight::hal::lp586x {
namespace {

constexpr auto kAllColumns =
    std::to_array<std::uint8_t>({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17});
/// The register columns of the LP5867's sinks R0, G0, B0, R1, G1 and B1.
constexpr auto kSparseColumns = std::to_array<std::uint8_t>({0, 1, 8, 9, 16, 17});

constexpr auto kSteps50 =
    std::to_array<std::uint32_t>({3'000, 5'000, 10'000, 15'000, 20'000, 30'000, 40'000, 50'000});
constexpr auto kSteps125 =
    std::to_array<std::uint32_t>({7'500, 12'500, 25'000, 37'500, 50'000, 75'000, 100'000, 125'000});
/// Code 7 is undefined on the T parts that scan.
constexpr auto kSteps100 = std::span(kSteps125).first<7>();

constexpr auto kParts = std::to_array<Part>({
    {"LP5860", 11, 1, kAllColumns, kSteps50},
    {"LP5861", 1, 1, kAllColumns, kSteps50},
    {"LP5862", 2, 1, kAllColumns, kSteps50},
    {"LP5864", 4, 1, kAllColumns, kSteps50},
    {"LP5866", 6, 1, kAllColumns, kSteps50},
    {"LP5867", 7, 1, kSparseColumns, kSteps50},
    {"LP5868", 8, 1, kAllColumns, kSteps50},
    {"LP5860T", 11, 6, kAllColumns, kSteps100},
    {"LP5861T", 1, 1, kAllColumns, kSteps125},
    {"LP5866T", 6, 6, kAllColumns, kSteps100},
    {"LP5868T", 8, 6, kAllColumns, kSteps100},
});

}  // namespace

std::span<const Part> Parts() { return kParts; }

const Part* FindPart(std::string_view name) {
  const auto* found = std::ranges::find(kParts, name, &Part::name);
  return found == kParts.end() ? nullptr : found;
}

}  // namespace dotlight::hal::lp586x
