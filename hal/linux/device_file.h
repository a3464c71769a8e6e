#pragma once

#include <string>
#include <string_view>
#include <system_error>

#include "base/descriptor.h"

namespace dotlight::hal {

/// A kind of device node, and what a Raspberry Pi needs before it can be used.
struct DeviceKind {
  std::string_view name;
  std::string_view group;         ///< The group that owns such nodes.
  std::string_view when_missing;  ///< Advice on how to make such a node appear.
};

/// Returns the `errno` of the call that has just failed.
std::error_code LastError();

/// Throws a `std::runtime_error` that names the device, the cause and the remedy.
[[noreturn]] void FailToOpen(const DeviceKind& kind, std::string_view device,
                             std::error_code error);

/// An open device node.
class DeviceFile {
 public:
  DeviceFile(const DeviceKind& kind, const std::string& path);

  /// Calls ioctl, and repeats the call when a signal interrupts it.
  [[nodiscard]] std::error_code Ioctl(unsigned long request, void* argument) const;

 private:
  Descriptor descriptor_;
};

}  // namespace dotlight::hal
