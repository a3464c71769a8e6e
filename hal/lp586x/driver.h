#pragma once

#include <array>
#include <memory>

#include "hal/chip.h"
#include "hal/clock.h"
#include "hal/lp586x/link.h"
#include "hal/lp586x/settings.h"

namespace dotlight::hal::lp586x {

/// Drives one LP586x. VSYNC is the caller's: it must be low during every call.
class Driver final : public Chip {
 public:
  /// `clock` must outlive the driver.
  Driver(const Settings& settings, std::unique_ptr<Link> link, Clock& clock);

  [[nodiscard]] std::error_code Start() override;

  /// Sends the registers from the first that changed to the last.
  [[nodiscard]] std::error_code Write(std::span<const std::uint16_t> levels) override;

  [[nodiscard]] std::error_code Stop() override;

 private:
  using Frame = std::array<std::uint8_t, kMaxPwmBytes>;

  std::error_code Reset();
  std::error_code Configure();
  std::error_code Verify();
  std::error_code PrepareDots();

  std::error_code SetEnabled(bool enabled);
  [[nodiscard]] std::array<std::uint8_t, 4> Configuration() const;

  Settings settings_;
  std::unique_ptr<Link> link_;
  Clock& clock_;
  Frame sent_{};  ///< What the chip's PWM registers hold.
};

}  // namespace dotlight::hal::lp586x
