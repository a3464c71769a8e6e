#include "server/settings/find_chips.h"

#include <set>

#include "base/text.h"
#include "hal/linux/linux_platform.h"
#include "server/check/scan.h"

namespace dotlight::settings {
namespace {

/// A device node, and an I²C address on it or 0.
using Places = std::set<std::pair<std::string, unsigned>>;

v1::FoundChip& AddLp586x(v1::FindChipsResponse& found, const std::string& device) {
  v1::FoundChip& chip = *found.add_chips();
  chip.set_device(device);
  for (const hal::lp586x::Part& part : hal::lp586x::Parts()) chip.add_parts(std::string(part.name));
  return chip;
}

void FindOnSpi(const std::string& device, hal::Platform& platform, Clock& clock,
               v1::FindChipsResponse& found) {
  // The claim keeps this from a chip that another daemon drives.
  const auto claim = platform.Claim(device, 0);
  const check::SpiAnswer answer = check::WakeAndReadSpi(platform, device, clock);
  if (answer == check::SpiAnswer::kLp586x) AddLp586x(found, device).set_speed_hz(check::kSafeSpiHz);
  if (answer == check::SpiAnswer::kOtherDevice)
    found.add_notes("What answers on " + device + " is no LP586x.");
}

void FindOnI2c(const std::string& device, hal::Platform& platform, const Places& known,
               v1::FindChipsResponse& found) {
  const check::I2cChips chips = check::ReadI2c(platform, device);
  const auto set_address = [&](v1::FoundChip& chip, unsigned address) {
    chip.set_i2c_address(address);
    chip.set_speed_hz(hal::KernelI2cSpeed(device).value_or(100'000));
  };
  for (const unsigned pins : chips.lp586x) {
    if (known.contains({device, hal::lp586x::I2cAddress(pins)})) continue;
    v1::FoundChip& chip = AddLp586x(found, device);
    chip.mutable_address()->set_value(pins);
    set_address(chip, hal::lp586x::I2cAddress(pins));
  }
  for (const unsigned variant : chips.lp581x) {
    if (known.contains({device, hal::lp581x::I2cAddress(variant)})) continue;
    v1::FoundChip& chip = *found.add_chips();
    chip.set_device(device);
    set_address(chip, hal::lp581x::I2cAddress(variant));
    for (const hal::lp581x::Part& part : hal::lp581x::Parts()) {
      if (part.variant() == variant) chip.add_parts(std::string(part.name));
    }
  }
}

}  // namespace

v1::FindChipsResponse FindNewChips(const config::Config& running, hal::Platform* platform,
                                   Clock& clock) {
  v1::FindChipsResponse found;
  if (platform == nullptr) {
    found.add_notes("The simulator has only the chips that the configuration lists.");
    return found;
  }
  Places known;
  for (const config::Bus& bus : running.buses) {
    for (const config::Chip& chip : bus.chips) known.emplace(bus.Node(chip), bus.Address(chip));
  }
  const auto scan = [&](std::string_view prefix, const char* setting, const auto& find) {
    const std::vector<std::string> devices = hal::ListDeviceNodes(prefix);
    if (devices.empty()) {
      found.add_notes(
          fmt::format("There is no /dev/{}*. On a Raspberry Pi, '{}' in "
                      "/boot/firmware/config.txt adds it.",
                      prefix, setting));
    }
    for (const std::string& device : devices) {
      try {
        find(device);
      } catch (const std::runtime_error& failure) {
        found.add_notes(Escape(failure.what(), 400));
      }
    }
  };
  scan("spidev", "dtparam=spi=on", [&](const std::string& device) {
    if (!known.contains({device, 0})) FindOnSpi(device, *platform, clock, found);
  });
  scan("i2c-", "dtparam=i2c_arm=on",
       [&](const std::string& device) { FindOnI2c(device, *platform, known, found); });
  return found;
}

}  // namespace dotlight::settings
