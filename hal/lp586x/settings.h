#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "hal/chip/settings.h"
#include "hal/lp586x/current.h"
#include "hal/lp586x/parts.h"
#include "hal/lp586x/registers.h"

namespace dotlight::hal::lp586x {

struct Settings final : hal::Settings {
  Settings() = default;
  Settings(const Part& chip_part, std::size_t line_count, RefreshMode refresh);

  const Part* part = nullptr;
  RefreshMode mode = RefreshMode::kVsync16;
  Current current{};
  /// The brightness of all dots, and that of each dimming group, in 255ths of the duty cycle.
  std::uint8_t brightness = 255;
  std::array<std::uint8_t, 3> group_brightness{255, 255, 255};

  bool operator==(const Settings&) const = default;

  [[nodiscard]] std::size_t FrameBytes() const override { return lines * kColumns * depth / 8; }
  [[nodiscard]] std::vector<RegisterBlock> Blocks() const override;
  [[nodiscard]] double PeakMilliamps(std::size_t dot) const override;
  [[nodiscard]] double FullMilliamps(std::size_t dot) const override;
  [[nodiscard]] std::optional<std::uint16_t> TestLevel(std::size_t dot) const override;

  /// Returns the current through a lit dot, after it is scaled by `Dot::current`.
  [[nodiscard]] double LitMilliamps(std::size_t dot) const;

 private:
  /// Returns the factor, from 0 to 1, by which the chip multiplies a dot's level.
  [[nodiscard]] double Dimming(std::size_t dot) const;
};

}  // namespace dotlight::hal::lp586x
