#pragma once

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
  /// A transfer on a hung bus fails after this time, as on Linux's I²C adapters.
  static constexpr std::chrono::seconds kBusTimeout{1};

  explicit Board(Clock& clock, Quirks quirks = {}) : clock_(clock), quirks_(quirks) {}

  /// Removes all chips. A chip that is added again with the same part, path and pins keeps its
  /// state.
  void RemoveAllChips();

  void AddSpiChip(std::string name, std::string_view part, const std::string& path);
  void AddI2cBus(const std::string& path, std::uint32_t speed_hz);
  /// Adds a chip to an I²C bus. `pins` is the value of an LP586x's ADDR pins. The address of an
  /// LP581x follows from the name of its part.
  void AddI2cChip(std::string name, std::string_view part, const std::string& path, unsigned pins);
  void WireVsync(const std::optional<LineId>& id);
  /// Connects the enable line. Chips with an enable pin have no power until this line goes high.
  void WireEnable(const std::optional<LineId>& id);

  std::unique_ptr<SpiDevice> OpenSpi(const std::string& path, std::uint32_t speed_hz) override;
  std::unique_ptr<I2cBus> OpenI2c(const std::string& path) override;
  std::unique_ptr<OutputLine> OpenLine(const LineId& id) override;

  /// Applies a fault to a chip. Throws `std::invalid_argument` if the chip, dot or register does
  /// not exist.
  void Inject(std::string_view chip, const Fault& fault);

  [[nodiscard]] Report Observe() const;

  [[nodiscard]] Clock& clock() const { return clock_; }

 private:
  class Spi;
  class I2c;
  class Line;

  struct WiredChip {
    std::unique_ptr<Model> model;
    std::string path;  ///< The device path of the chip select, or of the I²C bus.
    std::string part;
    unsigned pins = 0;
  };

  Model& Add(std::string name, WiredChip chip);

  /// Waits for `delay` and then for `clocks` bus clocks, and returns the timing of the transfer.
  /// Returns nothing if the bus hung, in which case the bytes are lost.
  std::optional<TransferTiming> OccupyBus(const std::string& path, Duration delay,
                                          std::size_t clocks, std::uint32_t speed_hz);
  [[nodiscard]] bool Hangs(const std::string& path) const;
  void SetLineLevel(const LineId& id, bool high);

  Clock& clock_;
  Quirks quirks_;

  mutable std::mutex mutex_;  ///< Guards the models and all the members below.
  std::vector<WiredChip> chips_;
  std::vector<WiredChip> removed_;
  std::map<std::string, Model*> spi_chips_;
  std::map<std::string, std::uint32_t> i2c_speeds_;
  std::optional<LineId> vsync_;
  std::optional<LineId> enable_;
  std::set<std::string> hung_buses_;
  std::map<std::string, unsigned>
      speed_percent_;  ///< The share of its speed that each slow bus has.
  bool vsync_high_ = false;
  bool enable_high_ = false;
};

}  // namespace dotlight::hal::sim
