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

/// Runs the frame path. On every tick it composes, maps, writes and latches a frame, and between
/// frames it runs the chips' maintenance. From composing to VSYNC it does not allocate or log, and
/// waits for no other thread except those of the buses. With source pacing it also reads the
/// inputs' sockets between frames. That takes the inputs' mutex, so a frame can wait for a thread
/// that reads their status or rebinds their sockets. Any thread may call a method, unless its
/// comment says otherwise.
class FrameLoop {
 public:
  /// Starts the chips with all dots off; see `output::Output`. `platform` and `clock` must outlive
  /// the frame loop.
  FrameLoop(const config::Config& config, hal::Platform& platform, Clock& clock);

  /// Runs frames on a new thread, until `Stop` is called or the frame loop is destroyed. If
  /// `sockets` is given, the thread reads them while it waits, and they must last until then.
  void Start(SocketReader* sockets = nullptr);
  void Stop() { thread_ = {}; }

  /// Opens the devices of a new configuration, to be passed to `Reconfigure`. Frames keep running
  /// meanwhile. Throws the same errors as the constructor of `output::Output`.
  [[nodiscard]] std::unique_ptr<output::Output> OpenOutput(const config::Config& config);

  /// Switches to a new configuration and its output. The loop must be stopped, and other threads
  /// may use only `sources` and `SetSound` during the call. The `kept` chips keep running with
  /// their latest settings. Returns the old output, which may take some time to destroy.
  std::unique_ptr<output::Output> Reconfigure(const config::Config& config,
                                              const config::KeptChips& kept,
                                              std::unique_ptr<output::Output> output);

  /// Sleeps until the next frame is due, and runs it. Only the frame thread may call this.
  void RunFrame();

  /// Returns whether the frame thread was granted real-time priority.
  [[nodiscard]] bool realtime() const { return realtime_; }

  /// Returns the number of frames that have been run, whether they were latched or withheld.
  [[nodiscard]] std::uint64_t frames() const { return frames_; }

  SourceTable& sources() { return sources_; }

  // Each method in this group may be called by only one thread at a time.
  void SetScene(const render::ActiveScene& active) { compositor_.SetScene(active); }
  void SetSound(const effects::Sound& sound) { compositor_.SetSound(sound); }
  void SetAdjustments(const render::OutputAdjustments& adjustments) {
    adjustments_.Publish(adjustments);
  }
  void SetChip(std::size_t chip, const config::ChipTarget& target) {
    chip_mailboxes_[chip].Publish(target);
    EndRest();
  }
  void SetTestFrame(const render::TestFrame& frame) {
    test_frames_.Publish(frame);
    EndRest();
  }
  void RequestRegisters(const output::RegisterRequest& request) {
    register_requests_.Publish(request);
  }
  const RegisterDump& ReadRegisters() { return dumps_.Read(); }

  /// Returns the newest snapshot, which is valid until the next call. Only one thread at a time may
  /// call this.
  const Snapshot& ReadSnapshot() { return snapshots_.Read(); }

  /// Blocks until a stop is requested or a snapshot is announced. Waking a thread takes time, so
  /// normally only five snapshots a second are announced. Every snapshot is announced during a
  /// self-test, and while `WantEverySnapshot` is in effect. Only one thread may call this.
  void WaitForSnapshot(const std::stop_token& stop);
  /// Begins (true) or ends (false) a request to announce every snapshot. Requests are counted.
  void WantEverySnapshot(bool begin) {
    every_snapshot_users_ += begin ? 1 : -1;
    EndRest();
  }

 private:
  /// Runs maintenance and then sleeps until the next frame must begin. Returns the frame's timing,
  /// and whether a source triggered the frame.
  std::pair<FramePacer::Timing, bool> WaitForNextFrame();
  /// Updates the power budget, and turns the canvas or the test frame into each chip's levels.
  void Map(const effects::Canvas& canvas, const render::OutputAdjustments& adjustments);
  /// Returns whether there is no reason to run frames at the full rate.
  bool MayRest();
  /// Wakes the frame thread if it may be resting.
  void EndRest() {
    if (in_standby_) sources_.frame_signal().Notify();
  }
  /// Publishes the snapshot of the frame that has just been latched or withheld.
  void Publish(const effects::Canvas& canvas, double brightness, TimePoint tick,
               TimePoint latched_at);
  /// Passes the newest register request to the output, and publishes the dump once it is complete.
  void FetchRegisters();

  hal::Platform& platform_;
  Clock& clock_;
  std::atomic<bool> source_paced_;
  /// A copy of `FramePacer::earliest` that the buses' threads can read.
  std::atomic<TimePoint> earliest_;
  SourceTable sources_;
  render::Compositor compositor_;
  render::PowerBudget budget_;
  render::Mapper mapper_;
  std::unique_ptr<output::Output> output_;
  FramePacer pacer_;
  Mailbox<render::OutputAdjustments> adjustments_;
  Mailbox<render::TestFrame> test_frames_;
  Mailbox<output::RegisterRequest> register_requests_;
  Mailbox<RegisterDump> dumps_;
  std::deque<Mailbox<config::ChipTarget>> chip_mailboxes_;
  /// The targets that were last read from `chip_mailboxes_`.
  std::vector<const config::ChipTarget*> targets_;
  bool latched_ = true;  ///< Whether the last frame was latched.
  bool fading_ = false;  ///< Whether the brightness was changing in the last frame.
  bool resting_ = false;
  std::atomic<bool> in_standby_ =
      false;  ///< Whether every chip was in standby before the last frame.
  std::uint64_t test_number_ = 0;
  /// The number of the picture that the mapper's levels came from, or 0 if they cannot be reused.
  std::uint64_t mapped_picture_ = 0;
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
