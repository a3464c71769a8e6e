#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <deque>
#include <thread>
#include <vector>

#include "base/mailbox.h"
#include "config/config.h"
#include "server/frame/frame_pacer.h"
#include "server/frame/snapshot.h"
#include "server/frame/source_table.h"
#include "server/output/output.h"
#include "server/render/compositor.h"
#include "server/render/mapper.h"
#include "server/render/output_adjustments.h"
#include "server/render/power_budget.h"

namespace dotlight::frame {

/// The frame path: on every tick it composes, maps, writes and latches, and in the gaps it looks
/// after the chips. It does not allocate, log or wait for anyone but the buses. Any thread may
/// call, except where a method says otherwise.
class FrameLoop {
 public:
  /// Brings the chips up, dark; see `output::Output`. `platform` and `clock` must outlive the
  /// engine.
  FrameLoop(const config::Config& config, hal::Platform& platform, Clock& clock);

  /// Runs frames on a thread of their own until `Stop`, or until the engine is destroyed.
  void Start();
  void Stop() { thread_ = {}; }

  /// Opens the devices of another configuration, for `Reconfigure`, while frames go on. Throws what
  /// `output::Output` does.
  [[nodiscard]] std::unique_ptr<output::Output> OpenOutput(const config::Config& config);

  /// While it is stopped, and no other thread calls but for `sources`. The chips that are `kept` go
  /// on as they are, with what they were last set to. Gives the old output, which may take a while
  /// to destroy.
  std::unique_ptr<output::Output> Reconfigure(const config::Config& config,
                                              const config::KeptChips& kept,
                                              std::unique_ptr<output::Output> output);

  /// Sleeps until the next frame is due, and runs it. For the one thread that runs frames.
  void RunFrame();

  /// Whether the frame thread was allowed real-time priority.
  [[nodiscard]] bool realtime() const { return realtime_; }

  /// How many have been latched.
  [[nodiscard]] std::uint64_t frames() const { return frames_; }

  SourceTable& sources() { return sources_; }

  // Each of these is for one thread at a time.
  void SetScene(const render::ActiveScene& active) { compositor_.SetScene(active); }
  void SetAdjustments(const render::OutputAdjustments& adjustments) {
    adjustments_.Publish(adjustments);
  }
  void SetChip(std::size_t chip, const config::ChipTarget& request) {
    chip_mailboxes_[chip].Publish(request);
  }
  void SetTestFrame(const render::TestFrame& frame) { tests_.Publish(frame); }
  void RequestRegisters(const output::RegisterRequest& request) {
    register_requests_.Publish(request);
  }
  const RegisterDump& ReadRegisters() { return dumps_.Read(); }

  /// The newest snapshot, valid until the next call. For one thread at a time.
  const Snapshot& ReadSnapshot() { return snapshots_.Read(); }

  /// Blocks until a stop is requested or a snapshot is announced. Since that wakes a thread, only
  /// five a second are, but for those of test frames, and all while anyone follows closely. For one
  /// thread.
  void WaitForSnapshot(const std::stop_token& stop);
  void WantEverySnapshot(bool begin) { every_snapshot_users_ += begin ? 1 : -1; }

 private:
  /// Tends the chips, and sleeps, until a frame is to begin. Gives whether a source has called for
  /// it.
  std::pair<FramePacer::Timing, bool> WaitForNextFrame();
  void Map(const effects::Canvas& canvas, const render::OutputAdjustments& adjustments);
  void Publish(const effects::Canvas& canvas, double brightness, TimePoint tick,
               TimePoint latched_at);
  void FetchRegisters();

  hal::Platform& platform_;
  Clock& clock_;
  std::atomic<bool> source_paced_;
  std::atomic<TimePoint> earliest_;  ///< The schedule's, for the workers.
  SourceTable sources_;
  render::Compositor compositor_;
  render::PowerBudget budget_;
  render::Mapper mapper_;
  std::unique_ptr<output::Output> output_;
  FramePacer pacer_;
  Mailbox<render::OutputAdjustments> adjustments_;
  Mailbox<render::TestFrame> tests_;
  Mailbox<output::RegisterRequest> register_requests_;
  Mailbox<RegisterDump> dumps_;
  std::deque<Mailbox<config::ChipTarget>> chip_mailboxes_;
  std::vector<const config::ChipTarget*> targets_;  ///< What was last read from those.
  std::uint64_t test_number_ = 0;
  std::uint64_t mapped_picture_ = 0;  ///< 0 if the levels are not those of a picture.
  render::OutputAdjustments mapped_adjustments_;
  std::array<LatchedFrame, render::kMaxSources> latched_frames_{};
  Mailbox<Snapshot> snapshots_;
  Event announced_;
  TimePoint announced_at_;
  std::atomic<int> every_snapshot_users_ = 0;
  std::atomic<std::uint64_t> frames_ = 0;
  std::atomic<bool> realtime_ = false;
  std::jthread thread_;
};

}  // namespace dotlight::frame
