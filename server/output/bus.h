#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/clock.h"
#include "config/config.h"
#include "hal/chip/driver.h"
#include "hal/platform.h"
#include "server/output/worker.h"

namespace dotlight::output {

/// The chips of one bus, and the worker thread that makes their transfers. One thread at a time may
/// begin jobs. That thread may also use the chips between jobs, while the bus is `ready`.
class Bus {
 public:
  enum class Job : std::uint8_t {
    /// Writes the frame that the drivers hold, then does as much maintenance as there is time for.
    kFrame,
    /// Does as much maintenance as there is time for, and one step even if there is no time.
    kMaintenance,
    kApplySettings,  ///< Makes one attempt to apply every chip's settings, however long that takes.
    kProbe,          ///< Tests whether transfers return or hang.
  };

  /// Returns whether a frame is waiting, in which case maintenance must stop. Workers call it.
  using FramePending = std::function<bool()>;

  /// Opens the devices; see `hal::Platform`. The references must outlive the bus.
  Bus(const config::Bus& config, hal::Platform& platform, Clock& clock, FramePending frame_pending);

  /// Swaps the driver of `chip` with the running driver of the same chip on an older bus. Both
  /// buses must be ready.
  void TakeOver(std::size_t chip, Bus& old, std::size_t old_chip);

  /// Starts a job on the worker thread. Its maintenance should end by `until`.
  void Begin(Job job, TimePoint until = TimePoint::max());

  /// Runs a job on the calling thread, which saves two thread wake-ups. If a transfer hangs, the
  /// caller is blocked once, until the kernel times the transfer out.
  void RunInline(Job job, TimePoint until);

  /// Waits until the job is done or hangs. After a hang the bus is not `ready`, and nothing waits
  /// for it until `TryRecover` finds that it works again.
  void Wait();

  /// Checks the last probe of a bus that is not ready. Marks the bus as ready if the probe passed,
  /// and begins another probe if it failed. Does not block.
  void TryRecover();

  /// Waits up to `timeout` for a hung transfer to return, and marks the bus as ready if it does.
  /// Returns whether the bus is ready.
  bool WaitForHungTransfer(Duration timeout);

  [[nodiscard]] bool ready() const { return !hung_; }
  [[nodiscard]] std::span<const std::unique_ptr<hal::ChipDriver>> chips() const { return chips_; }

  /// Returns how long it took to write the last frame.
  [[nodiscard]] Duration write_time() const { return write_time_; }
  [[nodiscard]] TimePoint written_at() const { return written_at_; }

 private:
  /// Returns how much longer than expected a transfer may take before it counts as hung.
  [[nodiscard]] Duration HangTimeout() const;
  void Run();
  void WriteFrame();
  void RunMaintenance();
  /// Records that the job is not hung. Call it after each transfer, or after each chip's transfers.
  void NoteProgress();
  /// Returns the next chip in round-robin order whose maintenance is due. If none is due, returns
  /// the busy chip that can continue first, or null if no chip is busy.
  hal::ChipDriver* NextChip(TimePoint now);

  Clock& clock_;
  Duration wire_time_;
  std::size_t step_bytes_;
  Duration step_time_;
  FramePending frame_pending_;
  std::vector<std::unique_ptr<hal::ChipDriver>> chips_;
  std::vector<std::shared_ptr<void>> claims_;
  std::unique_ptr<hal::Link> broadcast_;  ///< Null unless the configuration allows broadcasts.
  std::vector<hal::ChipDriver*> broadcast_chips_;  ///< The chips that receive broadcasts.

  // The members in this group belong to the worker while it has a job.
  Job job_ = Job::kApplySettings;
  TimePoint until_;
  std::size_t last_chip_ = 0;
  Duration write_time_{};
  TimePoint written_at_;
  std::optional<TimePoint> broadcast_at_;
  bool probe_passed_ = false;
  /// Whether the job runs on the calling thread. No thread is then in `Wait`, so the job must
  /// detect a hang itself.
  bool run_inline_ = false;
  TimePoint progressed_at_;

  std::atomic<std::uint32_t> progress_ = 0;
  std::atomic<bool> hung_ = false;
  Worker worker_;
};

}  // namespace dotlight::output
