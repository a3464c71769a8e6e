#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <system_error>
#include <vector>

#include "base/clock.h"
#include "config/changes.h"
#include "config/chip_target.h"
#include "config/config.h"
#include "hal/chip/driver.h"
#include "hal/platform.h"
#include "server/output/bus.h"

namespace dotlight::output {

struct RegisterRequest {
  std::uint64_t number = 0;  ///< The serial number of the request, or 0 before the first request.
  std::size_t chip = 0;
  hal::RegisterSet registers;
};

struct OutputHealth {
  /// The health of each chip, in the order of `Config::chips`.
  std::vector<hal::ChipHealth> chips;
  std::vector<BusHealth> buses;
  std::error_code vsync_error;
  std::error_code enable_error;
};

/// The proof that every running chip holds the same frame, and that no transfer is in flight except
/// on a bus that was declared failed. Only `Output::Write` can make one, and `Output::Latch` needs
/// one, so a frame that is not whole cannot be shown.
class WholeFrame {
 public:
  WholeFrame(WholeFrame&&) = default;
  WholeFrame& operator=(WholeFrame&&) = default;

  /// Returns the time at which the last bus had written the frame.
  [[nodiscard]] TimePoint written_at() const { return written_at_; }

 private:
  friend class Output;
  explicit WholeFrame(TimePoint written_at) : written_at_(written_at) {}

  TimePoint written_at_;
};

/// The hardware: the buses, and the VSYNC and enable lines. It belongs to one thread at a time.
/// Once it has been started, its destructor leaves VSYNC low and each chip in its `on_exit` state,
/// which is dark by default.
class Output {
 public:
  /// Opens every device, but sends nothing to any chip. GPIO lines that `previous` has already
  /// opened are shared with it, and `previous` may still be running. If a device cannot be opened,
  /// throws a `std::runtime_error` with a message for the user. `platform` and `clock` must outlive
  /// the output.
  Output(const config::Config& config, hal::Platform& platform, Clock& clock,
         const Bus::FramePending& frame_pending, const Output* previous = nullptr);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  /// Makes one attempt to start every chip, with all dots off.
  void Start();

  /// Starts this output in place of `previous`. The `kept` chips keep running without interruption.
  /// The other chips of `previous` are turned off first. Afterwards `previous` may only be
  /// destroyed.
  void TakeOverFrom(Output& previous, const config::KeptChips& kept);

  /// Writes a frame to all buses in parallel, and waits until each has finished or is declared
  /// failed. A bus that finishes early does maintenance up to the time `until`. Returns nothing if
  /// a running chip did not get all of the frame. The matrix chips then go on showing the last
  /// whole frame.
  [[nodiscard]] std::optional<WholeFrame> Write(
      std::span<const std::span<const std::uint16_t>> levels, TimePoint until);

  /// Shows the frame: pulses VSYNC, if there is such a line and any chip is running, and waits
  /// until it is low again. Returns the time at which it rose.
  TimePoint Latch(WholeFrame frame);

  /// Passes changed settings to the drivers, but only if the last frame was latched or they ask for
  /// standby. Then does any maintenance that is due, up to the time `until`. Returns false if it
  /// stopped early because a frame was pending.
  bool RunMaintenance(std::span<const config::ChipTarget* const> targets, Duration check_interval,
                      TimePoint until);

  /// Asks maintenance to read the requested registers. Call it repeatedly: it returns all of the
  /// chip's registers once, when the read is complete, and an empty span at all other times.
  hal::Bytes Fetch(const RegisterRequest& request);

  /// Returns whether every chip is in standby, and has nothing more to do for now.
  [[nodiscard]] bool AllInStandby() const;

  [[nodiscard]] const OutputHealth& health() const { return health_; }

 private:
  /// Calls `visit` with each chip whose bus is ready, and with the chip's index among all chips.
  template <typename Visit>
  void ForEachChip(Visit visit);

  /// Runs a job on every bus that is ready, waits for it, and updates `health_`.
  /// Returns whether every bus that is still ready has finished its work: a whole frame, or all the
  /// maintenance that there was time for.
  bool Run(Bus::Job job, TimePoint until = TimePoint::max());
  void UpdateHealth();
  /// Writes the frame that the drivers hold; see `Write`.
  std::optional<WholeFrame> Flush(TimePoint until);
  void SetEnabled(bool enabled);
  void ApplyExitState();
  /// Shows a black frame on every chip, except those whose index is set in `skipped`.
  void WriteBlackFrame(const std::vector<bool>& skipped);
  /// Returns a chip's bus, and the chip's index on that bus.
  std::pair<Bus*, std::size_t> FindChip(std::size_t chip);

  Clock& clock_;
  std::vector<config::ChipSettings> on_exit_;
  std::vector<std::pair<hal::LineId, std::shared_ptr<hal::OutputLine>>> lines_;
  hal::OutputLine* vsync_ = nullptr;
  hal::OutputLine* enable_ = nullptr;
  bool started_ = false;
  bool latched_ = false;  ///< Whether the last frame that was written has been latched.
  bool enabled_ = false;
  bool may_run_inline_;      ///< Whether jobs will run inline once the chips have been started.
  bool run_inline_ = false;  ///< Whether jobs run on the calling thread.
  std::vector<std::unique_ptr<Bus>> buses_;
  std::vector<Bus*> working_;  ///< The buses that have the current job.

  std::uint64_t fetch_begun_ = 0;  ///< The number of the last register request that was begun.
  std::uint64_t fetch_done_ = 0;   ///< The number of the last register request that was answered.
  OutputHealth health_;
};

}  // namespace dotlight::output
