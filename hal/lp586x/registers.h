#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

/// The LP586x register map and limits. Section numbers are those of the LP5866T datasheet.
namespace dotlight::hal::lp586x {

// 7.6, register map. Every part lays its dots out 18 columns to a line.
inline constexpr std::size_t kDevInitial = 0x001;
inline constexpr std::size_t kDevConfig1 = 0x002;
inline constexpr std::size_t kDevConfig2 = 0x003;
inline constexpr std::size_t kDevConfig3 = 0x004;
inline constexpr std::size_t kGlobalBrightness = 0x005;
inline constexpr std::size_t kGroupBrightness = 0x006;
inline constexpr std::size_t kColorCurrent = 0x009;
inline constexpr std::size_t kDotGroup = 0x00C;
inline constexpr std::size_t kDotOn = 0x043;
inline constexpr std::size_t kFaultState = 0x064;
inline constexpr std::size_t kDotOpen = 0x065;
inline constexpr std::size_t kDotShort = 0x086;
inline constexpr std::size_t kClearOpen = 0x0A7;
inline constexpr std::size_t kClearShort = 0x0A8;
inline constexpr std::size_t kReset = 0x0A9;
inline constexpr std::size_t kDotCurrent = 0x100;
inline constexpr std::size_t kPwm = 0x200;

inline constexpr std::size_t kColumns = 18;
inline constexpr std::size_t kMaxLines = 11;
/// Registers to a line, where a dot has two bits and where it has one.
inline constexpr std::size_t kGroupStride = 5;
inline constexpr std::size_t kFlagStride = 3;

inline constexpr std::uint8_t kResetCommand = 0xFF;
/// Disputed: some drivers write 0xFF. This is the datasheet's (7.3.7.1).
inline constexpr std::uint8_t kClearCommand = 0x0F;

/// The Data_Ref_Mode field of Dev_initial (7.3.5).
enum class RefreshMode : std::uint8_t {
  kImmediate8 = 0,  ///< Mode 1: 8 bits, shown as written.
  kVsync8 = 1,      ///< Mode 2: 8 bits, shown at VSYNC.
  kVsync16 = 3,     ///< Mode 3: 16 bits, shown at VSYNC.
};

// 7.3.7: what a dot must show to be tested. The level is 256 times this at 16 bits.
inline constexpr unsigned kTestLevel = 25;
inline constexpr double kTestMilliamps = 0.5;

// 6.6, timing requirements.
inline constexpr std::chrono::microseconds kPowerOnTime{500};
inline constexpr std::chrono::microseconds kEnableTime{100};
inline constexpr std::chrono::microseconds kVsyncHighTime{200};
inline constexpr std::uint32_t kMaxSpiHz = 12'000'000;
inline constexpr std::uint32_t kMaxI2cHz = 1'000'000;

/// TI gives no time for a software reset; this is twice that of a power-on reset.
inline constexpr std::chrono::microseconds kResetTime = 2 * kPowerOnTime;

/// The first of the four 7-bit addresses that a chip answers on. `pins` is ADDR1:ADDR0.
constexpr std::uint8_t I2cAddress(unsigned pins) {
  return static_cast<std::uint8_t>(0x40 + 4 * pins);
}
/// Every chip also answers from here, and nothing turns that off.
inline constexpr std::uint8_t kBroadcastAddress = 0x54;

}  // namespace dotlight::hal::lp586x
