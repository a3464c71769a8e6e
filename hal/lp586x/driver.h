#pragma once

#include <memory>

#include "hal/chip/driver.h"
#include "hal/lp586x/settings.h"

namespace dotlight::hal::lp586x {

/// Drives one LP586x. VSYNC is the caller's.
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
  void RecordFaults(bool any);

  Settings settings_;
  Settings pending_;
  Levels tested_{};  ///< What the dots had shown when their flags were about to be read.
  std::size_t rewritten_line_ = 0;
};

}  // namespace dotlight::hal::lp586x
