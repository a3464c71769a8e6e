#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/clock.h"
#include "hal/platform.h"
#include "hal/sim/model.h"
#include "hal/sim/report.h"

namespace dotlight::hal::sim {

/// Simulated chips and the wires to them. Transfers take their wire time on the given clock.
/// Any thread may use it. It must outlive its devices.
class Board final : public Platform {
 public:
  /// A transfer on a hung bus fails after this much real time, as on Linux's I²C adapters.
  static constexpr std::chrono::seconds kBusTimeout{1};

  explicit Board(Clock& clock) : clock_(clock) {}

  /// Takes all chips off. One that is put back in the same place is as it was.
  void Unwire();

  void AddSpiChip(std::string name, std::string_view part, const std::string& path);
  void AddI2cBus(const std::string& path, std::uint32_t speed_hz);
  /// `pins` is an LP586x's ADDR pins. An LP581x has its address in its part's name.
  void AddI2cChip(std::string name, std::string_view part, const std::string& path, unsigned pins);
  void WireVsync(const std::optional<LineId>& id);
  /// Chips with an enable pin have no power until this line goes high.
  void WireEnable(const std::optional<LineId>& id);

  std::unique_ptr<SpiDevice> OpenSpi(const std::string& path, std::uint32_t speed_hz) override;
  std::unique_ptr<I2cBus> OpenI2c(const std::string& path) override;
  std::unique_ptr<OutputLine> OpenLine(const LineId& id) override;

  /// Throws `std::invalid_argument` for a chip, dot or register that is not there.
  void Inject(std::string_view chip, const Fault& fault);

  [[nodiscard]] Report Observe() const;

 private:
  class Spi;
  class I2c;
  class Line;

  struct Wired {
    std::unique_ptr<Model> model;
    std::string path;  ///< Of its chip select, or of its I²C bus.
    std::string part;
    unsigned pins = 0;
  };

  Model& Add(std::string name, Wired place);

  /// Waits for `clocks` bus clocks to pass. Gives nothing if the bus hung, and the bytes were lost.
  std::optional<Wire> Occupy(const std::string& path, std::size_t clocks, std::uint32_t speed_hz);
  void Drive(const LineId& id, bool high);

  Clock& clock_;

  mutable std::mutex mutex_;  ///< Guards the models, and what follows.
  std::vector<Wired> chips_;
  std::vector<Wired> unwired_;
  std::map<std::string, Model*> selected_by_;
  std::map<std::string, std::uint32_t> i2c_speeds_;
  std::optional<LineId> vsync_;
  std::optional<LineId> enable_;
  std::condition_variable freed_;
  std::set<std::string> hung_;
  bool vsync_high_ = false;
  bool enable_high_ = false;
};

}  // namespace dotlight::hal::sim
