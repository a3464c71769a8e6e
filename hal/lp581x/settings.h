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

  /// How many LED numbers its registers have room for.
  [[nodiscard]] std::size_t led_numbers() const { return scans() ? kLedNumbers : kPins; }
};

std::span<const Part> Parts();

/// By LED number.
inline constexpr auto kLedNames =
    std::to_array<std::string_view>({"LED0", "LED1", "LED2", "LED3", "A0", "A1", "A2", "B0", "B1",
                                     "B2", "C0", "C1", "C2", "D0", "D1", "D2"});

/// How the four outputs are used. With no scans all are direct; with scans and no direct pins they
/// make a matrix (TI's TCM); with both, the drive is mixed.
struct Drive {
  std::size_t scans = 0;
  std::array<std::uint8_t, kPins> scan_order{0, 1, 2, 3};
  std::bitset<kPins> direct_pins;

  bool operator==(const Drive&) const = default;
};

enum class Playback : std::uint8_t { kStopped, kPlaying, kPaused };

struct Settings final : hal::Settings {
  Settings() = default;
  /// `numbers` gives each dot's LED, line by line.
  Settings(const Part& which, const Drive& how, std::span<const std::uint8_t> numbers,
           std::size_t line_count);

  const Part* part = nullptr;
  Drive drive;
  std::array<std::uint8_t, kMaxLeds> leds{};

  /// An index of `kRangesUa`, and each dot's peak current in 255ths of that.
  std::uint8_t range = 0;
  std::array<std::uint8_t, kMaxLeds> peaks{};

  /// Unless playback is stopped, the chip's own engine drives these dots in place of the frame.
  std::bitset<kMaxLeds> programmed;
  std::bitset<kMaxLeds> finished;  ///< These have gone back to the frame, until the next start.
  std::array<Program, kMaxLeds> programs{};
  std::array<Milliseconds, kMaxLeds> lengths{};  ///< Of each program; 0 for an endless one.
  Playback playback = Playback::kStopped;
  std::uint64_t starts = 0;            ///< A change starts the programs from their beginning.
  std::uint8_t program_current = 255;  ///< Dims those dots, in 255ths of their current.

  bool operator==(const Settings&) const = default;

  /// Takes the lower range if it reaches every limit, and the highest peaks that exceed none.
  void SetCurrent(std::span<const std::uint32_t> limits_ua);

  [[nodiscard]] bool Autonomous(std::size_t dot) const {
    return playback != Playback::kStopped && programmed[dot] && !finished[dot];
  }

  /// The dot's current register, in manual mode.
  [[nodiscard]] unsigned DotCurrent(std::size_t dot) const {
    return unsigned{peaks[dot]} * dots[dot].current / 255;
  }

  /// And in autonomous mode. It is rounded up, so that dimming does not put a LED out.
  [[nodiscard]] unsigned ProgramCurrent(std::size_t dot) const {
    return (DotCurrent(dot) * program_current + 254) / 255;
  }

  /// Gives the dots whose programs are over by `played` back to the frame. Returns whether any
  /// were.
  bool Finish(Milliseconds played);

  [[nodiscard]] std::size_t FrameBytes() const override { return part->led_numbers(); }
  [[nodiscard]] std::vector<RegisterBlock> Blocks() const override;
  [[nodiscard]] double PeakMilliamps(std::size_t dot) const override;
  [[nodiscard]] double FullMilliamps(std::size_t dot) const override;
  [[nodiscard]] double AnimationMilliamps() const override;
  [[nodiscard]] std::optional<std::uint16_t> TestLevel(std::size_t dot) const override;

 private:
  /// At the highest level, with `current` in its register.
  [[nodiscard]] double AverageMilliamps(std::size_t dot, unsigned current) const;
};

}  // namespace dotlight::hal::lp581x
