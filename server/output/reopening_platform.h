#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "hal/platform.h"

namespace dotlight::output {

/// A platform whose devices may be missing, go away and come back. While a device is away, its
/// calls fail with `std::errc::no_such_device`, so its chips are offline and all else runs.
///
/// The calls of a device never wait for it to be opened again. Any thread may call the methods.
class ReopeningPlatform final : public hal::Platform {
 public:
  /// `platform` must outlive this object, and this object must outlive its devices.
  explicit ReopeningPlatform(hal::Platform& platform) : platform_(platform) {}

  std::unique_ptr<hal::SpiDevice> OpenSpi(const std::string& path, std::uint32_t speed_hz) override;
  std::unique_ptr<hal::I2cBus> OpenI2c(const std::string& path) override;
  std::unique_ptr<hal::OutputLine> OpenLine(const hal::LineId& id) override;
  hal::LineId Resolve(const hal::LineId& id) override { return platform_.Resolve(id); }
  /// Has the device that was last opened at `path` hold the claim, whenever that device is there.
  std::shared_ptr<void> Claim(const std::string& path, std::uint8_t address) override;

  /// From now on, opening a missing device throws, unless that device is in use already.
  void RefuseNewMissingDevices();

  /// Returns whether any device is away. It does not block.
  [[nodiscard]] bool lacks_devices() const { return away_ > 0; }

  /// Tries to open the devices that are away. Returns why each that still is cannot be used.
  std::vector<std::string> Reopen();

  class Slot;

 private:
  using OpenDevice = std::function<std::shared_ptr<void>()>;

  /// Returns a new slot, whose device is open if it is there.
  std::shared_ptr<Slot> Add(const std::string& name, OpenDevice open);
  /// Returns the last slot that was added under `name`, or null if none is in use.
  [[nodiscard]] std::shared_ptr<Slot> Newest(const std::string& name) const;

  hal::Platform& platform_;
  std::atomic<int> away_ = 0;
  std::mutex mutex_;  ///< This mutex guards the members below, and is held while a slot is opened.
  std::vector<std::weak_ptr<Slot>> slots_;
  bool refuses_missing_ = false;
};

}  // namespace dotlight::output
