#include "hal/linux/device_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <stdexcept>

#include "hal/linux/linux_platform.h"

namespace dotlight::hal {
namespace {

std::string Remedy(const DeviceKind& kind, std::error_code error) {
  switch (error.value()) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
      return fmt::format("{} Without hardware, dotlightd runs with --simulate.", kind.when_missing);
    case EACCES:
    case EPERM:
      return fmt::format(
          "On a Raspberry Pi, run 'sudo usermod -aG {} $USER', then log out and in again.",
          kind.group);
    case EBUSY:
      return "Another program or a kernel driver holds it: is dotlightd already running?";
    default:
      return fmt::format("Check that the configuration names the right {}.", kind.name);
  }
}

int OpenNode(const DeviceKind& kind, const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) FailToOpen(kind, path, LastError());
  return descriptor;
}

}  // namespace

std::error_code LastError() { return {errno, std::generic_category()}; }

void FailToOpen(const DeviceKind& kind, std::string_view device, std::error_code error) {
  const std::string message = fmt::format("cannot use {} {}: {}. {}", kind.name, device,
                                          error.message(), Remedy(kind, error));
  // A new node is closed to the daemon until udev has given it its group.
  constexpr std::array kMayPass{ENOENT, ENODEV, ENXIO, EACCES, EPERM};
  if (std::ranges::count(kMayPass, error.value()) > 0) throw DeviceMissing(message);
  throw std::runtime_error(message);
}

DeviceFile::DeviceFile(const DeviceKind& kind, const std::string& path)
    : descriptor_(OpenNode(kind, path)) {}

std::error_code DeviceFile::Ioctl(unsigned long request, void* argument) const {
  while (::ioctl(descriptor_.get(), request, argument) < 0) {
    const std::error_code error = LastError();
    if (error == std::errc::interrupted) continue;
    // Each driver has its own error for a device that is gone, but its node then has no name.
    struct stat node{};
    const bool gone =
        error.value() == ESHUTDOWN || (fstat(descriptor_.get(), &node) == 0 && node.st_nlink == 0);
    return gone ? std::make_error_code(std::errc::no_such_device) : error;
  }
  return {};
}

std::vector<std::string> ListDeviceNodes(std::string_view prefix) {
  std::vector<std::string> nodes;
  for (const auto& entry : std::filesystem::directory_iterator("/dev")) {
    if (entry.path().filename().string().starts_with(prefix)) nodes.push_back(entry.path());
  }
  std::ranges::sort(nodes);
  return nodes;
}

}  // namespace dotlight::hal
