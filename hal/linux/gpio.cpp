#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

#include "hal/linux/device_file.h"
#include "hal/linux/gpiod.h"
#include "hal/linux/linux_platform.h"

namespace dotlight::hal {
namespace {

constexpr DeviceKind kGpio{
    .name = "GPIO line",
    .group = "gpio",
    .when_missing =
        "Chip numbers move between kernels, so on a Raspberry Pi give the label: pinctrl-rp1 "
        "(Pi 5), pinctrl-bcm2711 (Pi 4) or pinctrl-bcm2835 (earlier). 'gpiodetect' lists them.",
};

/// Returns the device node of the GPIO chip that has this path, name or label.
std::string FindChip(const std::string& chip) {
  if (chip.find('/') != std::string::npos) return chip;
  if (chip.starts_with("gpiochip")) return "/dev/" + chip;

  // A GPIO chip that cannot be opened may be the wanted one, so its error is reported if no label
  // matches.
  std::error_code cause = std::make_error_code(std::errc::no_such_device);
  for (const std::string& node : ListDeviceNodes("gpiochip")) {
    try {
      if (gpiod::Inspect(node).label == chip) return node;
    } catch (const std::system_error& error) {
      cause = error.code();
    }
  }
  throw std::system_error(cause);
}

}  // namespace

std::vector<std::string> ListGpioLabels() {
  std::vector<std::string> labels;
  for (const std::string& node : ListDeviceNodes("gpiochip")) {
    try {
      labels.push_back(gpiod::Inspect(node).label);
    } catch (const std::system_error&) {
      continue;
    }
  }
  return labels;
}

LineId LinuxPlatform::Resolve(const LineId& id) try {
  return {std::filesystem::canonical(FindChip(id.chip)), id.line};
} catch (const std::system_error&) {
  return id;
}

std::unique_ptr<OutputLine> LinuxPlatform::OpenLine(const LineId& id) {
  try {
    const std::string path = FindChip(id.chip);
    if (const std::size_t lines = gpiod::Inspect(path).lines; id.line >= lines) {
      throw std::runtime_error(
          fmt::format("cannot use GPIO line {} of {}: the chip has only {} lines. On a Raspberry "
                      "Pi, give the GPIO (BCM) number, not the pin's place on the header.",
                      id.line, id.chip, lines));
    }
    return gpiod::RequestOutput(path, id.line);
  } catch (const std::system_error& error) {
    FailToOpen(kGpio, fmt::format("{} of {}", id.line, id.chip), error.code());
  }
}

}  // namespace dotlight::hal
