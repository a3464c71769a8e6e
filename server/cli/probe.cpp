#include "server/cli/probe.h"

#include <filesystem>
#include <map>
#include <set>

#include "base/text.h"
#include "config/yaml/load.h"
#include "hal/linux/linux_platform.h"
#include "server/check/scan.h"

namespace dotlight::cli {
namespace {

constexpr std::string_view kPreamble =
    R"(# A start, from 'dotlight probe'. The chips have no ID register, so set each 'part' from its marking.
# Until then the T part is the safe guess: any other gives less current than is asked for.
version: 1
# With VSYNC wired, say where, and chips can have 'depth: 16'.
# vsync: {chip: pinctrl-rp1, line: 25}
idle: {effect: rainbow}
)";

class ChipScanner {
 public:
  explicit ChipScanner(hal::Platform& platform) : platform_(platform) {}

  void ScanSpi(const std::string& device) {
    const check::SpiAnswer answer = check::ReadSpi(platform_, device);
    const std::string place = "device: " + device;
    if (answer == check::SpiAnswer::kNone) {
      notes_ += fmt::format(
          "# {}: no answer. SPI has no acknowledge, and a chip in standby may give none. If one is "
          "there:\n"
          "#   - {{part: LP5860T, {}, depth: 8, max_current_ma: 5}}\n",
          device, place);
    } else if (answer == check::SpiAnswer::kOtherDevice) {
      notes_ += fmt::format("# {}: what answers is no LP586x.\n", device);
    } else {
      // The chip selects of one controller are one bus.
      std::string& bus = buses_[device.substr(0, device.rfind('.'))];
      if (bus.empty())
        bus = fmt::format("  - type: spi\n    speed_hz: {}\n    chips:\n", check::kSafeSpiHz);
      bus += AddChip("LP5860T", place + ", depth: 8", 6);
    }
  }

  void ScanI2c(const std::string& device) {
    const check::I2cChips found = check::ReadI2c(platform_, device);
    std::string chips;
    for (const unsigned pins : found.lp586x)
      chips += AddChip("LP5860T", fmt::format("address: {}, depth: 8", pins), 6);
    for (const unsigned variant : found.lp581x)
      chips += AddChip(fmt::format("LP5810{}", "ABCD"[variant]), "", 1);
    for (const unsigned address : found.others)
      notes_ +=
          fmt::format("# {}: what answers at {:#04x} is no LP586x or LP581x.\n", device, address);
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
