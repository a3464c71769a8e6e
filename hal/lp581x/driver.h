#pragma once

#include <memory>

#include "hal/chip/driver.h"
#include "hal/lp581x/settings.h"

namespace dotlight::hal::lp581x {

/// The values of all registers below the manual currents.
using ControlRegisters = std::array<std::uint8_t, kManualCurrent>;

ControlRegisters EncodeControlRegisters(const Settings& settings);

/// Drives one LP581x. The chip has no VSYNC, so levels show as soon as they are written.
class Driver final : public ChipDriver {
 public:
  /// The chip starts with its animation stopped, and only `Apply` starts it. So the caller can
  /// first send a frame that leaves enough current for the animation. `clock` must outlive the
  /// driver.
  Driver(const Settings& settings, std::unique_ptr<Link> link, const Clock& clock);

 private:
  [[nodiscard]] const Settings& settings() const override { return settings_; }
  void StorePending(const hal::Settings& settings) override;
  bool ApplyPending() override;
  void EncodeFrame() override;
  void PlanReset() override;
  void PlanStart() override;
  void PlanChange() override;
  void PlanCheck() override;

  void PlanCommand(Command command);
  void PlanReadBack();
  void PlanLeds();
  void RecordFaults();

  /// Returns the block of registers at `first` that holds one byte for each LED.
  [[nodiscard]] Range PerLed(std::size_t first) const;
  [[nodiscard]] Range LedEnable() const;
  [[nodiscard]] Range ProgramOf(std::size_t dot) const;

  Settings settings_;
  Settings pending_;
  /// What the animation engine will be doing once the planned register sequence has run.
  Playback playback_ = Playback::kStopped;
  bool reprogrammed_ = false;
  std::size_t rewritten_dot_ = 0;
};

}  // namespace dotlight::hal::lp581x
