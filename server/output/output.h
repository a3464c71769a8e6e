#pragma once

#include <cstdint>
#include <memory>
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
  std::uint64_t number = 0;  ///< 0 before the first.
  std::size_t chip = 0;
  hal::RegisterSet registers;
};

struct OutputHealth {
  std::vector<hal::ChipHealth> chips;  ///< In the order of `Config::chips`.
  std::vector<Duration> bus_times;     ///< What the last frame took on each bus.
  std::error_code vsync_error;
  std::error_code enable_error;
};

/// The hardware: the buses, and the VSYNC and enable lines. Belongs to one thread at a time.
/// Once started, however its life ends, it leaves each chip as `on_exit` says, which by default is
/// dark, and VSYNC low.
class Output {
 public:
  /// Opens every device, and touches no chip. It shares the lines that `previous` has, which may
  /// be running. A device that cannot be had throws a `std::runtime_error` fit for the user.
  /// `platform` and `clock` must outlive the output.
  Output(const config::Config& config, hal::Platform& platform, Clock& clock,
         const Bus::FramePending& frame_pending, const Output* previous = nullptr);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  /// Makes one attempt to start every chip, dark.
  void Start();

  /// The same, but the chips that are `kept` go on as they are. The forerunner's others go dark
  /// first, and it is then fit only to be destroyed.
  void TakeOverFrom(Output& previous, const config::KeptChips& kept);

  /// Writes all buses side by side, and returns when each has finished or hangs. A bus that is done
  /// early spends the time `until` on upkeep. Gives the time by which all had the frame.
  TimePoint Write(std::span<const std::span<const std::uint16_t>> levels, TimePoint until);

  /// Pulses VSYNC, if there is one. Returns when it is low again, with the time that it rose.
  TimePoint Latch();

  /// Passes on the settings that are new, after the first frame, and spends the time `until` on
  /// upkeep, if any is due.
  void RunMaintenance(std::span<const config::ChipTarget* const> requests, Duration check_interval,
                      TimePoint until);

  /// Has upkeep read what is asked for. Gives all of the chip's registers once, when it has.
  hal::Bytes Fetch(const RegisterRequest& request);

  [[nodiscard]] const OutputHealth& health() const { return health_; }

 private:
  /// Calls `visit` with each chip that no worker holds, and its place among all chips.
  template <typename Visit>
  void ForEachChip(Visit visit);

  void Run(Bus::Job job, TimePoint until = TimePoint::max());
  void SetEnabled(bool enabled);
  void ApplyExitState();
  /// Shows a black frame on every chip but those that are `skipped`, by their places.
  void WriteBlackFrame(const std::vector<bool>& skipped);
  /// A chip's bus, and its place on that.
  std::pair<Bus*, std::size_t> Find(std::size_t chip);

  Clock& clock_;
  std::vector<config::ChipSettings> on_exit_;
  std::vector<std::pair<hal::LineId, std::shared_ptr<hal::OutputLine>>> lines_;
  hal::OutputLine* vsync_ = nullptr;
  hal::OutputLine* enable_ = nullptr;
  bool started_ = false;
  bool written_ = false;  ///< It has had a frame.
  bool enabled_ = false;
  bool may_run_inline_;      ///< Once the chips are started, jobs are to be direct.
  bool run_inline_ = false;  ///< Jobs run on the calling thread.
  std::vector<std::unique_ptr<Bus>> buses_;

  std::uint64_t fetch_begun_ = 0;  ///< The numbers of requests.
  std::uint64_t fetch_done_ = 0;
  OutputHealth health_;
};

}  // namespace dotlight::output
