#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>

/// The LP581x register map and limits. Section numbers are those of the LP5810 datasheet; the bits
/// within registers, and all that concerns scanning, are from TI's sample code and public drivers.
namespace dotlight::hal::lp581x {

// These addresses are from table 8-2. LED numbers 0 to 3 are LED0 to LED3. The numbers after them
// are A0 to A2, B0 to B2 and so on to D2.
inline constexpr std::size_t kConfig0 = 0x001;
inline constexpr std::size_t kConfig1 = 0x002;
inline constexpr std::size_t kScanOrder = 0x003;
inline constexpr std::size_t kAutonomous = 0x004;
inline constexpr std::size_t kExponential = 0x006;
inline constexpr std::size_t kAlignment = 0x008;
inline constexpr std::size_t kConfig11 = 0x00C;
inline constexpr std::size_t kConfig12 = 0x00D;
inline constexpr std::size_t kLedEnable = 0x020;
inline constexpr std::size_t kManualCurrent = 0x030;
inline constexpr std::size_t kManualPwm = 0x040;
inline constexpr std::size_t kAutonomousCurrent = 0x050;
inline constexpr std::size_t kPrograms = 0x080;
inline constexpr std::size_t kStatus = 0x300;
inline constexpr std::size_t kOpenFlags = 0x301;
inline constexpr std::size_t kShortFlags = 0x303;

inline constexpr std::size_t kConfigErrorBit = 0;
inline constexpr std::size_t kOverheatedBit = 1;

struct Command {
  std::size_t address;
  std::uint8_t value;
};
inline constexpr Command kUpdate{0x010, 0x55};
inline constexpr Command kStart{0x011, 0xFF};
inline constexpr Command kStop{0x012, 0xAA};
inline constexpr Command kPause{0x013, 0x33};
inline constexpr Command kContinue{0x014, 0xCC};
inline constexpr Command kClearFaults{0x022, 0x07};
inline constexpr Command kReset{0x023, 0x66};

inline constexpr std::size_t kPins = 4;
inline constexpr std::size_t kLedsPerScan = 3;
inline constexpr std::size_t kMaxLeds = kPins * kLedsPerScan;
inline constexpr std::size_t kLedNumbers = kPins + kMaxLeds;

/// Returns the LED number of a scanned LED. It assumes that A to D have their anodes on OUT0 to
/// OUT3, which is not confirmed.
constexpr std::uint8_t ScannedLed(std::size_t pin, std::size_t index) {
  return static_cast<std::uint8_t>(kPins + kLedsPerScan * pin + index);
}

/// The full-scale currents of the two ranges, in microamperes (table 7-1).
inline constexpr std::array<std::uint32_t, 2> kRangesUa{25'500, 51'000};

/// The chip tests an LED for faults only at levels above 25 (7.3.4).
inline constexpr unsigned kTestLevel = 26;

/// The time to wait after power-on (9.2.3.3). It is also used after a software reset, for which TI
/// gives no time.
inline constexpr std::chrono::milliseconds kPowerOnTime{1};

/// Returns the first of the four 7-bit addresses of variant A (0) to D (3), from table 7-4.
constexpr std::uint8_t I2cAddress(unsigned variant) {
  return static_cast<std::uint8_t>(0x50 + 4 * variant);
}

}  // namespace dotlight::hal::lp581x
