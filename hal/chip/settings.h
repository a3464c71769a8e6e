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
  std::uint8_t group = 0;      ///< Its dimming group, 1 to 3, or 0 for none.
  std::uint8_t current = 255;  ///< In 255ths of its peak current.

  bool operator==(const Dot&) const = default;
};

struct RegisterBlock {
  std::string_view name;
  Range range;
};

/// All that a chip should hold but its frame. Each family adds its own; copies do not allocate.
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

  /// How many values a field of `tuning` has.
  [[nodiscard]] std::size_t ValueCount(const TuningField& field) const {
    if (field.each == TuningField::Each::kLed) return dot_count();
    return field.each == TuningField::Each::kColorGroup ? 3 : 1;
  }

  /// The PWM registers of a full frame.
  [[nodiscard]] virtual std::size_t FrameBytes() const = 0;

  /// The registers that can be read, by rising address.
  [[nodiscard]] virtual std::vector<RegisterBlock> Blocks() const = 0;

  /// What flows through a dot while it is lit, before its own `current`.
  [[nodiscard]] virtual double PeakMilliamps(std::size_t dot) const = 0;

  /// The average current of a dot at the highest level of a frame. It is in proportion to the level
  /// on the linear scale, and below that on the exponential one.
  [[nodiscard]] virtual double FullMilliamps(std::size_t dot) const = 0;

  /// The most that the chip draws by itself, on top of its frame.
  [[nodiscard]] virtual double AnimationMilliamps() const { return 0; }

  /// The lowest level of a frame at which the chip tests a dot for faults, if there is one.
  [[nodiscard]] virtual std::optional<std::uint16_t> TestLevel(std::size_t dot) const = 0;

 protected:
  /// TI gives the exponential curves only as plots. At this 8-bit level both are well above the
  /// tenth of full duty that fault detection needs.
  static constexpr unsigned kExponentialTestLevel = 160;
};

}  // namespace dotlight::hal
