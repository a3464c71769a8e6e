#pragma once

#include <memory>

#include "hal/chip/driver.h"
#include "hal/lp586x/settings.h"

namespace dotlight::hal::lp586x {

/// Drives one LP586x. The caller is responsible for pulsing VSYNC.
class Driver final : public ChipDriver {
 public:
  /// `clock` must outlive the driver.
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

  void PlanEnable(bool enabled);
  void PlanReadBack();
  void PlanRewrite();
  void PlanFaultRead();
  /// Calls `Record` for every dot. If `any_fault` is false, the chip reported no fault and the
  /// flags of the dots were not read.
  void RecordFaults(bool any_fault);

  Settings settings_;
  Settings pending_;
  /// The highest level that each dot had shown just before the fault flags were read.
  Levels tested_{};
  std::size_t rewritten_line_ = 0;
};

}  // namespace dotlight::hal::lp586x
