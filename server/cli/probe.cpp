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

/// Slow enough for any wiring.
constexpr std::uint32_t kSpiHz = 1'000'000;

constexpr std::string_view kPreamble =
    R"(# A start, from 'dotlight probe'. The chips have no ID register, so set each 'part' from its marking.
# Until then the T part is the safe guess: any other gives less current than is asked for.
version: 1
# With VSYNC wired, say where, and chips can have 'depth: 16'.
# vsync: {chip: pinctrl-rp1, line: 25}
idle: {effect: rainbow}
)";

/// Chip_EN and the configuration, in both families.
using FirstRegisters = std::array<std::uint8_t, 5>;

class Survey {
 public:
  explicit Survey(hal::Platform& platform) : platform_(platform) {}

  void Spi(const std::string& device) {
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
    } else if (!IsMatrix(found)) {
      notes_ += fmt::format("# {}: what answers is no LP586x.\n", device);
    } else {
      // The chip selects of one controller are one bus.
      std::string& bus = buses_[device.substr(0, device.rfind('.'))];
      if (bus.empty()) bus = fmt::format("  - type: spi\n    speed_hz: {}\n    chips:\n", kSpiHz);
      bus += Entry("LP5860T", place + ", depth: 8", 6);
    }
  }

  void I2c(const std::string& device) {
    const std::shared_ptr<hal::I2cBus> bus = platform_.OpenI2c(device);
    std::string chips;
    for (unsigned pins = 0; pins < 4; ++pins) {
      if (Find(bus, device, hal::lp586x::I2cAddress(pins), IsMatrix))
        chips += Entry("LP5860T", fmt::format("address: {}, depth: 8", pins), 6);
    }
    const bool broadcast = !chips.empty();
    for (unsigned variant = 0; variant < 4; ++variant) {
      const std::uint8_t address = hal::lp581x::I2cAddress(variant);
      if (broadcast && address == hal::lp586x::kBroadcastAddress) continue;
      if (Find(bus, device, address,
               [](const FirstRegisters& found) { return found[0] <= 1 && found[1] < 0x40; }))
        chips += Entry(fmt::format("LP5810{}", "ABCD"[variant]), "", 1);
    }
    if (chips.empty()) {
      notes_ += fmt::format("# {}: no chip answers. Is VIO_EN high, and IFS low?\n", device);
      return;
    }
    buses_[device] = fmt::format("  - type: i2c\n    device: {}\n    speed_hz: {}\n    chips:\n{}",
                                 device, hal::KernelI2cSpeed(device).value_or(100'000), chips);
  }

  /// At the highest of the usual rates that the buses can hold.
  [[nodiscard]] Probed Result() const {
    if (count_ == 0) return {notes_, 0};
    std::string yaml;
    for (const int rate : {60, 30, 20, 10, 5, 1}) {
      yaml = fmt::format("{}frame_rate: {}\nbuses:\n", kPreamble, rate);
      for (const auto& [name, bus] : buses_) yaml += bus;
      if (config::LoadText(yaml).problems.kept().empty()) break;
    }
    return {yaml + notes_, count_};
  }

 private:
  /// In standby it may read as all zeros.
  static bool IsMatrix(const FirstRegisters& found) {
    return found[0] <= 1 && found[1] >> 3 <= hal::lp586x::kMaxLines && found[2] < 0x10;
  }

  /// Both families answer on four addresses, which few other devices do.
  bool Find(const std::shared_ptr<hal::I2cBus>& bus, const std::string& device,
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

  /// Each goes to the right of the last.
  std::string Entry(std::string_view part, const std::string& keys, std::size_t width) {
    const std::size_t x = std::exchange(right_, right_ + width);
    return fmt::format(
        "      - {{name: chip{}, part: {}, {}max_current_ma: 5, layout: {{x: {}}}}}\n", ++count_,
        part, keys.empty() ? "" : keys + ", ", x);
  }

  hal::Platform& platform_;
  std::map<std::string, std::string> buses_;
  std::string notes_;
  std::size_t count_ = 0;
  std::size_t right_ = 0;
};

}  // namespace

Probed Probe(hal::Platform& platform, std::span<const std::string> devices) {
  const auto is = [](const std::string& device, std::string_view kind) {
    return std::filesystem::path(device).filename().string().starts_with(kind);
  };
  for (const std::string& device : devices) {
    if (!is(device, "i2c-") && !is(device, "spidev"))
      Refuse("{} is not like /dev/i2c-1 or /dev/spidev0.0", Quote(device));
  }
  Survey survey(platform);
  for (const std::string& device : std::set(devices.begin(), devices.end())) {
    if (is(device, "spidev")) {
      survey.Spi(device);
    } else {
      survey.I2c(device);
    }
  }
  return survey.Result();
}

}  // namespace dotlight::cli
