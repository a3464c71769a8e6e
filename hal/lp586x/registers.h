#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

/// The LP586x register map and limits. Section numbers are those of the LP5866T datasheet.
namespace dotlight::hal::lp586x {

// These addresses are from the register map (7.6). On every part, a line has 18 columns of dots.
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
/// The number of registers per line. A dot has two bits for its group, and one bit for a flag.
inline constexpr std::size_t kGroupStride = 5;
inline constexpr std::size_t kFlagStride = 3;

inline constexpr std::uint8_t kResetCommand = 0xFF;
/// The value that clears the fault flags, from the datasheet (7.3.7.1). The field is four bits
/// wide.
inline constexpr std::uint8_t kClearCommand = 0x0F;

/// The Data_Ref_Mode field of Dev_initial (7.3.5).
enum class RefreshMode : std::uint8_t {
  kImmediate8 = 0,  ///< Mode 1: 8 bits, shown as written.
  kVsync8 = 1,      ///< Mode 2: 8 bits, shown at VSYNC.
  kVsync16 = 3,     ///< Mode 3: 16 bits, shown at VSYNC.
};

// A dot is tested for faults only from this 8-bit level, and above this current (7.3.7). At 16
// bits, the level is 256 times as high.
inline constexpr unsigned kTestLevel = 25;
inline constexpr double kTestMilliamps = 0.5;

// These limits are from the timing requirements (6.6).
inline constexpr std::chrono::microseconds kPowerOnTime{500};
inline constexpr std::chrono::microseconds kEnableTime{100};
inline constexpr std::chrono::microseconds kVsyncHighTime{200};
inline constexpr std::uint32_t kMaxSpiHz = 12'000'000;
inline constexpr std::uint32_t kMaxI2cHz = 1'000'000;

/// TI gives no time for a software reset; this is twice that of a power-on reset.
inline constexpr std::chrono::microseconds kResetTime = 2 * kPowerOnTime;

/// Returns the first of a chip's four 7-bit addresses. `pins` is ADDR1:ADDR0.
constexpr std::uint8_t I2cAddress(unsigned pins) {
  return static_cast<std::uint8_t>(0x40 + 4 * pins);
}
/// The first of the four broadcast addresses. Every chip answers on them, and this cannot be turned
/// off.
inline constexpr std::uint8_t kBroadcastAddress = 0x54;

}  // namespace dotlight::hal::lp586x
