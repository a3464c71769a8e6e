#pragma once

#include <array>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "hal/clock.h"
#include "hal/platform.h"
#include "hal/sim/lp586x_model.h"
#include "hal/sim/report.h"

namespace dotlight::hal::sim {

/// Simulated chips and the wires to them. Transfers take their wire time on the given clock.
/// Wire the board up first; from then on any thread may use it. It must outlive its devices.
class Board final : public Platform {
 public:
  explicit Board(Clock& clock) : clock_(clock) {}

  void AddSpiChip(std::string name, std::string_view part, const std::string& path);
  void AddI2cBus(const std::string& path, std::uint32_t speed_hz);
  void AddI2cChip(std::string name, std::string_view part, const std::string& path, unsigned pins);
  void WireVsync(const LineId& id);
  /// The chips have no power until this line goes high.
  void WireEnable(const LineId& id);

  std::unique_ptr<SpiDevice> OpenSpi(const std::string& path, std::uint32_t speed_hz) override;
  std::unique_ptr<I2cBus> OpenI2c(const std::string& path) override;
  std::unique_ptr<OutputLine> OpenLine(const LineId& id) override;

  /// Cuts or restores one chip's power, which resets it.
  void SetPower(std::string_view chip, bool on);

  [[nodiscard]] Report Observe() const;

 private:
  class Spi;
  class I2c;
  class Line;

  struct I2cWiring {
    std::uint32_t speed_hz = 0;
    std::array<Lp586xModel*, 4> chips{};  ///< By ADDR pins.
  };

  /// Waits for `clocks` bus clocks to pass.
  Wire Occupy(std::size_t clocks, std::uint32_t speed_hz);
  void Drive(const LineId& id, bool high);

  Clock& clock_;
  std::map<std::string, Lp586xModel*> spi_;
  std::map<std::string, I2cWiring> i2c_;
  std::optional<LineId> vsync_;
  std::optional<LineId> enable_;

  mutable std::mutex mutex_;  ///< Guards what follows.
  std::deque<Lp586xModel> chips_;
  bool vsync_high_ = false;
};

}  // namespace dotlight::hal::sim
