#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "hal/chip/register_cache.h"
#include "hal/chip/tuning.h"

namespace dotlight::hal {

/// Dots are numbered line by line, sink by sink.
inline constexpr std::size_t kMaxDots = 198;
using DotSet = std::bitset<kMaxDots>;

struct Dot {
  bool on = true;
  std::uint8_t group = 0;      ///< The dot's dimming group, 1 to 3, or 0 for none.
  std::uint8_t current = 255;  ///< The dot's current, in 255ths of its peak current.

  bool operator==(const Dot&) const = default;
};

struct RegisterBlock {
  std::string_view name;
  Range range;
};

/// Everything that a chip should hold, except its frame. Each chip family adds its own fields.
/// Copying settings does not allocate.
struct Settings {
  std::string_view part_name;
  std::size_t lines = 0;
  std::size_t sinks = 0;
  unsigned depth = 8;
  std::array<Dot, kMaxDots> dots{};
  Tuning tuning;
  bool standby = false;

  virtual ~Settings() = default;
  bool operator==(const Settings&) const = default;

  [[nodiscard]] std::size_t dot_count() const { return lines * sinks; }
  [[nodiscard]] unsigned max_level() const { return (1U << depth) - 1; }

  /// Returns how many values a field of `tuning` has.
  [[nodiscard]] std::size_t ValueCount(const TuningField& field) const {
    if (field.scope == TuningField::Scope::kLed) return dot_count();
    return field.scope == TuningField::Scope::kColorGroup ? 3 : 1;
  }

  /// Returns the number of PWM registers in a full frame.
  [[nodiscard]] virtual std::size_t FrameBytes() const = 0;

  /// Returns the blocks of registers that can be read, in order of address.
  [[nodiscard]] virtual std::vector<RegisterBlock> Blocks() const = 0;

  /// Returns the current through a lit dot, before it is scaled by `Dot::current`.
  [[nodiscard]] virtual double PeakMilliamps(std::size_t dot) const = 0;

  /// Returns the average current of a dot at the highest level of a frame. At lower levels, the
  /// current is proportional to the level on the linear scale, and less than that on the
  /// exponential scale.
  [[nodiscard]] virtual double FullMilliamps(std::size_t dot) const = 0;

  /// Returns the most current that the chip's own animation draws, in addition to the frame.
  [[nodiscard]] virtual double AnimationMilliamps() const { return 0; }

  /// Returns the lowest level of a frame at which the chip tests a dot for faults, or nothing if no
  /// level is enough.
  [[nodiscard]] virtual std::optional<std::uint16_t> TestLevel(std::size_t dot) const = 0;

 protected:
  /// The 8-bit test level on the exponential scale. TI gives the exponential curves only as plots.
  /// At this level, the curves of both families are well above the 10% duty that fault detection
  /// needs.
  static constexpr unsigned kExponentialTestLevel = 160;
};

}  // namespace dotlight::hal
