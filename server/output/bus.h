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

/// The chips of one bus, and the worker that makes their transfers. One thread at a time begins its
/// jobs, and may use the chips while it is `ready`.
class Bus {
 public:
  enum class Job : std::uint8_t {
    kFrame,          ///< Writes the staged frame, then does as much upkeep as there is time for.
    kMaintenance,    ///< Does as much as there is time for, and one step even if there is none.
    kApplySettings,  ///< Brings every chip to its settings, or makes one attempt, however long it
                     ///< takes.
    kProbe,          ///< Finds out whether transfers return.
  };

  /// Whether a frame is waiting, so that upkeep must stop. Workers call it.
  using FramePending = std::function<bool()>;

  /// Opens the devices; see `hal::Platform`. The references must outlive the bus.
  Bus(const config::Bus& config, hal::Platform& platform, Clock& clock, FramePending frame_pending);

  /// Swaps the driver of one of its chips with that of the same chip on an older bus. Both buses
  /// must be ready.
  void TakeOver(std::size_t chip, Bus& old, std::size_t old_chip);

  void Begin(Job job, TimePoint until = TimePoint::max());

  /// Does a job on the calling thread, which saves waking two. A transfer that hangs is then waited
  /// for, once, until the kernel gives it up.
  void RunInline(Job job, TimePoint until);

  /// Returns when the job is done, or hangs. From then on nobody waits for the bus, until
  /// `TryRecover` finds it working.
  void Wait();

  /// For a bus that is not ready: looks at the last probe, and begins another. Does not block.
  void TryRecover();

  /// Waits for a hung transfer to return, and if it does, takes the bus as ready.
  bool WaitForHungTransfer(Duration timeout);

  [[nodiscard]] bool ready() const { return !hung_; }
  [[nodiscard]] std::span<const std::unique_ptr<hal::ChipDriver>> chips() const { return chips_; }

  /// What the last frame took to write.
  [[nodiscard]] Duration write_time() const { return write_time_; }
  [[nodiscard]] TimePoint written_at() const { return written_at_; }

 private:
  /// A transfer that takes this much more than it should hangs.
  [[nodiscard]] Duration HangTimeout() const;
  void Run();
  void WriteFrame();
  void RunMaintenance();
  /// Call it after each transfer, or each chip's.
  void NoteProgress();
  /// The next chip in turn that has upkeep due; else the one that will first go on with some.
  hal::ChipDriver* NextChip(TimePoint now);

  Clock& clock_;
  Duration wire_time_;
  std::size_t step_bytes_;
  Duration step_time_;
  FramePending frame_pending_;
  std::vector<std::unique_ptr<hal::ChipDriver>> chips_;
  std::vector<std::shared_ptr<void>> claims_;
  std::unique_ptr<hal::Link> broadcast_;           ///< Null unless it is allowed.
  std::vector<hal::ChipDriver*> broadcast_chips_;  ///< The chips that hear it.

  // These are the worker's while it has a job.
  Job job_ = Job::kApplySettings;
  TimePoint until_;
  std::size_t turn_ = 0;
  Duration write_time_{};
  TimePoint written_at_;
  std::optional<TimePoint> broadcast_at_;
  bool probe_passed_ = false;
  bool run_inline_ = false;  ///< No thread is in `Wait`, so the job must notice a hang itself.
  TimePoint progressed_at_;

  std::atomic<std::uint32_t> progress_ = 0;
  std::atomic<bool> hung_ = false;
  Worker worker_;
};

}  // namespace dotlight::output
