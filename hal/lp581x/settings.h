#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "hal/chip/settings.h"
#include "hal/lp581x/animation.h"
#include "hal/lp581x/registers.h"

namespace dotlight::hal::lp581x {

/// One orderable variant, such as LP5812C. The letter sets its address and nothing else.
struct Part {
  std::string_view name;

  [[nodiscard]] unsigned variant() const { return static_cast<unsigned>(name.back() - 'A'); }
  [[nodiscard]] bool scans() const { return name[5] == '2' || name[5] == '3'; }
  [[nodiscard]] bool boosts() const { return name[5] == '1' || name[5] == '3'; }

  /// Returns how many LED numbers the part's registers have room for.
  [[nodiscard]] std::size_t led_numbers() const { return scans() ? kLedNumbers : kPins; }
};

std::span<const Part> Parts();

/// The datasheet's names of the LEDs, indexed by LED number.
inline constexpr auto kLedNames =
    std::to_array<std::string_view>({"LED0", "LED1", "LED2", "LED3", "A0", "A1", "A2", "B0", "B1",
                                     "B2", "C0", "C1", "C2", "D0", "D1", "D2"});

/// How the four outputs are used. With no scans, every output drives its LED directly. With scans
/// and no direct pins, the outputs form a matrix (TI's TCM). With both, the drive is mixed.
struct Drive {
  std::size_t scans = 0;
  std::array<std::uint8_t, kPins> scan_order{0, 1, 2, 3};
  std::bitset<kPins> direct_pins;

  bool operator==(const Drive&) const = default;
};

enum class Playback : std::uint8_t { kStopped, kPlaying, kPaused };

struct Settings final : hal::Settings {
  Settings() = default;
  /// `numbers` holds the LED number of each dot, line by line.
  Settings(const Part& chip_part, const Drive& drive_mode, std::span<const std::uint8_t> numbers,
           std::size_t line_count);

  const Part* part = nullptr;
  Drive drive;
  Quirks quirks;
  std::array<std::uint8_t, kMaxLeds> leds{};

  /// The current range, as an index into `kRangesUa`.
  std::uint8_t range = 0;
  /// Each dot's peak current, in 255ths of the range.
  std::array<std::uint8_t, kMaxLeds> peaks{};

  /// The dots that the animation engine drives instead of the frame, unless playback is stopped.
  std::bitset<kMaxLeds> programmed;
  /// The dots whose programs have ended. They show the frame again, until the next start.
  std::bitset<kMaxLeds> finished;
  std::array<Program, kMaxLeds> programs{};
  /// The duration of each program, or 0 for an endless one.
  std::array<Milliseconds, kMaxLeds> lengths{};
  Playback playback = Playback::kStopped;
  /// A counter. When it changes, the programs start again from their beginning.
  std::uint64_t starts = 0;
  /// The current of the animated dots, in 255ths of their normal current.
  std::uint8_t program_current = 255;

  bool operator==(const Settings&) const = default;

  /// Chooses the lower range if that reaches every limit. Then gives each dot the highest peak
  /// current that does not exceed its limit.
  void SetCurrent(std::span<const std::uint32_t> limits_ua);

  [[nodiscard]] bool Autonomous(std::size_t dot) const {
    return playback != Playback::kStopped && programmed[dot] && !finished[dot];
  }

  /// Returns the value of the dot's current register for manual mode.
  [[nodiscard]] unsigned DotCurrent(std::size_t dot) const {
    return unsigned{peaks[dot]} * dots[dot].current / 255;
  }

  /// Returns the value of the dot's current register for autonomous mode. The value is rounded up,
  /// so that dimming does not turn an LED off.
  [[nodiscard]] unsigned ProgramCurrent(std::size_t dot) const {
    return (DotCurrent(dot) * program_current + 254) / 255;
  }

  /// Marks the dots whose programs have ended after `played`, so that they show the frame again.
  /// Returns whether it marked any new dot.
  bool MarkFinishedPrograms(Milliseconds played);

  [[nodiscard]] std::size_t FrameBytes() const override { return part->led_numbers(); }
  [[nodiscard]] std::vector<RegisterBlock> Blocks() const override;
  [[nodiscard]] double PeakMilliamps(std::size_t dot) const override;
  [[nodiscard]] double FullMilliamps(std::size_t dot) const override;
  [[nodiscard]] double AnimationMilliamps() const override;
  [[nodiscard]] std::optional<std::uint16_t> TestLevel(std::size_t dot) const override;

 private:
  /// Returns a dot's average current at the highest level, with `current` in its current register.
  [[nodiscard]] double AverageMilliamps(std::size_t dot, unsigned current) const;
};

}  // namespace dotlight::hal::lp581x
