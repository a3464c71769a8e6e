#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace dotlight::hal::sim {

/// The points that TI's documents leave open. Each quirk makes the simulated chips behave in the
/// other way than they do by default. docs/start/hardware-check.md describes them.
enum class Quirk : std::uint8_t {
  kPageWraps,
  kReadsInStandby,
  kOtherClampReset,
  kHalfSpeed,
  kNoisySpi,
  kLatchesOnFall,
  kBlanksWithoutVsync,
  kSettingsWaitForVsync,
  kLosesLowBits,
  kNeedsSixLines,
  kTestsBeforeDimming,
  kOneDirectPin,
  kExtraPass,
  kExtraUnitPass,
  kSwappedPauses,
  kHoldsLastLevel,
};

/// The name of each quirk, in the order of the enum.
inline constexpr auto kQuirkNames = std::to_array<std::string_view>(
    {"page_wraps", "reads_in_standby", "other_clamp_reset", "half_speed", "noisy_spi",
     "latches_on_fall", "blanks_without_vsync", "settings_wait_for_vsync", "loses_low_bits",
     "needs_six_lines", "tests_before_dimming", "one_direct_pin", "extra_pass", "extra_unit_pass",
     "swapped_pauses", "holds_last_level"});

class Quirks {
 public:
  Quirks() = default;
  /// Throws `std::invalid_argument` for an unknown name.
  explicit Quirks(std::span<const std::string> names);

  [[nodiscard]] bool Has(Quirk quirk) const {
    return (bits_ >> static_cast<unsigned>(quirk) & 1) != 0;
  }

 private:
  unsigned bits_ = 0;
};

}  // namespace dotlight::hal::sim
