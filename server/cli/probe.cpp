#include "server/cli/probe.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "base/text.h"
#include "config/yaml/load.h"
#include "hal/chip/error.h"
#include "hal/chip/link.h"
#include "hal/linux/linux_platform.h"
#include "hal/lp581x/registers.h"
#include "hal/lp586x/registers.h"

namespace dotlight::cli {
namespace {

/// An SPI clock that is slow enough for any wiring.
constexpr std::uint32_t kSpiHz = 1'000'000;

constexpr std::string_view kPreamble =
    R"(# A start, from 'dotlight probe'. The chips have no ID register, so set each 'part' from its marking.
# Until then the T part is the safe guess: any other gives less current than is asked for.
version: 1
# With VSYNC wired, say where, and chips can have 'depth: 16'.
# vsync: {chip: pinctrl-rp1, line: 25}
idle: {effect: rainbow}
)";

/// The first registers of a chip. In both families they are Chip_EN and the device configuration.
using FirstRegisters = std::array<std::uint8_t, 5>;

class ChipScanner {
 public:
  explicit ChipScanner(hal::Platform& platform) : platform_(platform) {}

  void ScanSpi(const std::string& device) {
    FirstRegisters found{};
    if (const auto error =
            hal::MakeSpiLink(platform_.OpenSpi(device, kSpiHz), kSpiHz)->Read(0, found))
      throw std::system_error(error, "cannot read " + device);
    const std::string place = "device: " + device;
    // Without a chip, MISO rests at one level.
    if (std::ranges::min(found) == std::ranges::max(found)) {
      notes_ += fmt::format(
          "# {}: no answer. SPI has no acknowledge, and a chip in standby may give none. If one is "
          "there:\n"
          "#   - {{part: LP5860T, {}, depth: 8, max_current_ma: 5}}\n",
          device, place);
    } else if (!IsLp586x(found)) {
      notes_ += fmt::format("# {}: what answers is no LP586x.\n", device);
    } else {
      // The chip selects of one controller are one bus.
      std::string& bus = buses_[device.substr(0, device.rfind('.'))];
      if (bus.empty()) bus = fmt::format("  - type: spi\n    speed_hz: {}\n    chips:\n", kSpiHz);
      bus += AddChip("LP5860T", place + ", depth: 8", 6);
    }
  }

  void ScanI2c(const std::string& device) {
    const std::shared_ptr<hal::I2cBus> bus = platform_.OpenI2c(device);
    std::string chips;
    for (unsigned pins = 0; pins < 4; ++pins) {
      if (HasChipAt(bus, device, hal::lp586x::I2cAddress(pins), IsLp586x))
        chips += AddChip("LP5860T", fmt::format("address: {}, depth: 8", pins), 6);
    }
    const bool broadcast = !chips.empty();
    for (unsigned variant = 0; variant < 4; ++variant) {
      const std::uint8_t address = hal::lp581x::I2cAddress(variant);
      if (broadcast && address == hal::lp586x::kBroadcastAddress) continue;
      if (HasChipAt(bus, device, address,
                    [](const FirstRegisters& found) { return found[0] <= 1 && found[1] < 0x40; }))
        chips += AddChip(fmt::format("LP5810{}", "ABCD"[variant]), "", 1);
    }
    if (chips.empty()) {
      notes_ += fmt::format("# {}: no chip answers. Is VIO_EN high, and IFS low?\n", device);
      return;
    }
    buses_[device] = fmt::format("  - type: i2c\n    device: {}\n    speed_hz: {}\n    chips:\n{}",
                                 device, hal::KernelI2cSpeed(device).value_or(100'000), chips);
  }

  /// Returns a configuration for the chips that were found, with the highest of the usual frame
  /// rates that the buses can carry.
  [[nodiscard]] ProbeResult Result() const {
    if (count_ == 0) return {notes_, 0};
    std::string yaml;
    for (const int rate : {60, 30, 20, 10, 5, 1}) {
      yaml = fmt::format("{}frame_rate: {}\nbuses:\n", kPreamble, rate);
      for (const auto& [name, bus] : buses_) yaml += bus;
      if (config::LoadText(yaml).problems.stored().empty()) break;
    }
    return {yaml + notes_, count_};
  }

 private:
  /// Returns whether the registers hold values that an LP586x can have. A chip in standby may read
  /// as all zeros.
  static bool IsLp586x(const FirstRegisters& found) {
    return found[0] <= 1 && found[1] >> 3 <= hal::lp586x::kMaxLines && found[2] < 0x10;
  }

  /// Returns whether a chip of the expected family answers at `address`. Both families put the top
  /// two bits of a register's address into the I2C address, so they answer on four addresses. Few
  /// other devices do that.
  bool HasChipAt(const std::shared_ptr<hal::I2cBus>& bus, const std::string& device,
                 std::uint8_t address, bool (*plausible)(const FirstRegisters&)) {
    const auto link = hal::MakeI2cLink(bus, address);
    FirstRegisters found{};
    const std::error_code error = link->Read(0, found);
    if (error == hal::MakeError(hal::ChipError::kNoAnswer)) return false;
    if (error) throw std::system_error(error, "cannot read " + device);
    std::array<std::uint8_t, 1> any{};
    if (plausible(found) && !link->Read(0x100, any) && !link->Read(0x200, any) &&
        !link->Read(0x300, any))
      return true;
    notes_ +=
        fmt::format("# {}: what answers at {:#04x} is no LP586x or LP581x.\n", device, address);
    return false;
  }

  /// Counts a chip, and returns its line of YAML. Each chip is placed to the right of the one
  /// before.
  std::string AddChip(std::string_view part, const std::string& keys, std::size_t width) {
    const std::size_t x = std::exchange(next_x_, next_x_ + width);
    return fmt::format(
        "      - {{name: chip{}, part: {}, {}max_current_ma: 5, layout: {{x: {}}}}}\n", ++count_,
        part, keys.empty() ? "" : keys + ", ", x);
  }

  hal::Platform& platform_;
  std::map<std::string, std::string> buses_;
  std::string notes_;
  std::size_t count_ = 0;
  std::size_t next_x_ = 0;
};

}  // namespace

ProbeResult Probe(hal::Platform& platform, std::span<const std::string> devices) {
  const auto is = [](const std::string& device, std::string_view kind) {
    return std::filesystem::path(device).filename().string().starts_with(kind);
  };
  for (const std::string& device : devices) {
    if (!is(device, "i2c-") && !is(device, "spidev"))
      Refuse("{} is not like /dev/i2c-1 or /dev/spidev0.0", Quote(device));
  }
  ChipScanner scanner(platform);
  for (const std::string& device : std::set(devices.begin(), devices.end())) {
    if (is(device, "spidev")) {
      scanner.ScanSpi(device);
    } else {
      scanner.ScanI2c(device);
    }
  }
  return scanner.Result();
}

}  // namespace dotlight::cli
