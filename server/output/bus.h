#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/clock.h"
#include "config/config.h"
#include "hal/chip/driver.h"
#include "hal/platform.h"
#include "server/output/bus_thread.h"
#include "server/output/bus_watch.h"

namespace dotlight::output {

struct BusHealth {
  Duration write_time{};       ///< The time that the last frame took to write.
  std::uint64_t failures = 0;  ///< See `BusWatch::failures`.
  double speed_ratio = 0;      ///< See `BusWatch::speed_ratio`.

  /// Returns whether the bus is so slow that the kernel's own time cannot be the reason.
  [[nodiscard]] bool slow() const { return speed_ratio > 0 && speed_ratio < 0.6; }
};

/// The chips of one bus, and the thread that makes their transfers. One other thread at a time may
/// begin jobs. That thread may also use the chips and read the results between jobs, while the bus
/// is `ready`.
class Bus {
 public:
  enum class Job : std::uint8_t {
    /// Writes the frame that the drivers hold, then maintains running chips while there is time.
    kFrame,
    /// Does as much maintenance as there is time for, and one step even if there is no time.
    kMaintenance,
    kApplySettings,  ///< Makes one attempt to apply every chip's settings, however long that takes.
    kProbe,          ///< Tests whether transfers return or hang.
  };

  /// Returns whether a frame may be waiting, in which case maintenance must stop. The bus's thread
  /// calls it.
  using FramePending = std::function<bool()>;

  /// Opens the devices; see `hal::Platform`. The references must outlive the bus.
  Bus(const config::Bus& config, hal::Platform& platform, Clock& clock, FramePending frame_pending);

  /// Swaps the driver of `chip` with the running driver of the same chip on an older bus. Both
  /// buses must be ready.
  void TakeOver(std::size_t chip, Bus& old, std::size_t old_chip);

  /// Returns whether a job would have anything to do at `now`.
  [[nodiscard]] bool HasWork(Job job, TimePoint now) const;

  /// Starts a job on the bus's thread. Its maintenance should end by `until`.
  void Begin(Job job, TimePoint until = TimePoint::max());

  /// Runs a job on the calling thread, which saves two thread wake-ups. If a transfer hangs, the
  /// caller is blocked once, until the kernel times the transfer out.
  void RunInline(Job job, TimePoint until);

  /// Waits up to `time` for the bus's thread, and returns whether it has no job any more.
  bool WaitFor(Duration time) { return thread_.WaitFor(time); }

  /// Checks the last probe of a bus that is not ready. Marks the bus as ready if the probe passed,
  /// and begins another probe if it failed. Does not block.
  void TryRecover();

  BusWatch& watch() { return watch_; }

  /// Returns false from when the bus is declared failed until it has recovered.
  [[nodiscard]] bool ready() const { return !watch_.failed(); }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::span<const std::unique_ptr<hal::ChipDriver>> chips() const { return chips_; }

  /// Returns whether every running chip got all of the frame in the last `kFrame` job.
  [[nodiscard]] bool frame_whole() const { return frame_whole_; }
  /// Returns whether the last job stopped its maintenance because a frame was pending.
  [[nodiscard]] bool interrupted() const { return interrupted_; }
  /// Returns how long it took to write the last frame.
  [[nodiscard]] Duration write_time() const { return write_time_; }
  [[nodiscard]] TimePoint written_at() const { return written_at_; }

 private:
  void Run();
  /// Returns whether every running chip holds the whole frame.
  bool WriteFrame(TimePoint now);
  void RunMaintenance();
  /// Returns the next chip in round-robin order whose maintenance is due. If none is due, returns
  /// the busy chip that can continue first, or null if no chip is busy.
  hal::ChipDriver* NextChip(TimePoint now);

  Clock& clock_;
  std::string name_;
  std::size_t step_bytes_;
  Duration step_time_;
  FramePending frame_pending_;
  BusWatch watch_;
  std::vector<std::unique_ptr<hal::ChipDriver>> chips_;
  std::vector<std::shared_ptr<void>> claims_;
  std::unique_ptr<hal::Link> broadcast_;  ///< Null unless the configuration allows broadcasts.
  std::vector<hal::ChipDriver*> broadcast_chips_;  ///< The chips that receive broadcasts.

  // The members in this group belong to the bus's thread while it has a job.
  Job job_ = Job::kApplySettings;
  TimePoint until_;
  std::size_t last_chip_ = 0;
  bool frame_whole_ = false;
  bool interrupted_ = false;
  Duration write_time_{};
  TimePoint written_at_;
  std::optional<TimePoint> broadcast_at_;
  bool probe_passed_ = false;

  BusThread thread_;
};

}  // namespace dotlight::output
