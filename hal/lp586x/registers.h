#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

/// The LP586x register map and limits. Section numbers are those of the LP5866T datasheet.
namespace dotlight::hal::lp586x {

// 7.6, register map. Every part lays its dots out 18 columns to a line.
inline constexpr std::uint16_t kChipEnable = 0x000;
inline constexpr std::uint16_t kDevInitial = 0x001;
inline constexpr std::uint16_t kColorCurrent = 0x009;
inline constexpr std::uint16_t kReset = 0x0A9;
inline constexpr std::uint16_t kDotCurrent = 0x100;
inline constexpr std::uint16_t kPwm = 0x200;

inline constexpr std::size_t kColumns = 18;
inline constexpr std::size_t kMaxLines = 11;
inline constexpr std::size_t kMaxPwmBytes = 2 * kColumns * kMaxLines;

/// The Data_Ref_Mode field of Dev_initial (7.3.5).
enum class RefreshMode : std::uint8_t {
  kImmediate8 = 0,  ///< Mode 1: 8 bits, shown as written.
  kVsync8 = 1,      ///< Mode 2: 8 bits, shown at VSYNC.
  kVsync16 = 3,     ///< Mode 3: 16 bits, shown at VSYNC.
};

// 6.6, timing requirements.
inline constexpr std::chrono::microseconds kPowerOnTime{500};
inline constexpr std::chrono::microseconds kEnableTime{100};
inline constexpr std::chrono::microseconds kVsyncHighTime{200};
inline constexpr std::uint32_t kMaxSpiHz = 12'000'000;
inline constexpr std::uint32_t kMaxI2cHz = 1'000'000;

/// TI gives no time for a software reset; this is twice that of a power-on reset.
inline constexpr std::chrono::microseconds kResetTime = 2 * kPowerOnTime;

}  // namespace dotlight::hal::lp586x
