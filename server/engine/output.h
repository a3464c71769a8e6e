#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <system_error>
#include <vector>

#include "config/config.h"
#include "hal/chip.h"
#include "hal/clock.h"
#include "hal/platform.h"
#include "server/engine/worker.h"

namespace dotlight::engine {

struct ChipHealth {
  std::error_code error;  ///< Why the chip is offline; none while it works.
  std::uint64_t failures = 0;
};

struct OutputHealth {
  std::vector<ChipHealth> chips;    ///< Through all buses, in the configuration's order.
  std::vector<Duration> bus_times;  ///< What the last frame took on each bus.
  std::error_code vsync_error;
};

/// The hardware: buses with a worker each, their chips, and the VSYNC and enable lines. Belongs to
/// one thread at a time. However its life ends, it leaves the LEDs dark and the lines low.
class Output {
 public:
  /// A chip that fails a write is set up again this often, until that works.
  static constexpr std::chrono::seconds kRetryInterval{1};

  /// Opens every device, then starts every chip, dark. Throws a `std::runtime_error` fit for the
  /// user. The arguments must outlive the output.
  Output(const config::Config& config, hal::Platform& platform, hal::Clock& clock);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  /// The levels that `Write` sends to a chip. Whoever owns them keeps them alive between writes.
  void Connect(std::size_t chip, std::span<const std::uint16_t> levels);

  /// Writes all buses side by side, and returns when the last has finished.
  void Write();

  /// Pulses VSYNC, if there is one. Returns when it is low again, with the time that it rose.
  TimePoint Latch();

  [[nodiscard]] const OutputHealth& health() const { return health_; }

 private:
  struct Chip {
    const config::Chip* config = nullptr;
    const config::Bus* bus = nullptr;
    std::unique_ptr<hal::Chip> driver;
    std::span<const std::uint16_t> levels;
    TimePoint retry_at;
  };

  void Open(const config::Bus& bus, hal::Platform& platform);
  void StartChips();
  void WriteBus(std::size_t bus, std::size_t first_chip, std::size_t count);
  void Darken();

  hal::Clock& clock_;
  std::unique_ptr<hal::OutputLine> vsync_;
  std::unique_ptr<hal::OutputLine> enable_;
  std::vector<Chip> chips_;
  OutputHealth health_;
  std::deque<Worker> workers_;
};

}  // namespace dotlight::engine
