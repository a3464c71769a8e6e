#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <deque>
#include <thread>
#include <vector>

#include "config/config.h"
#include "server/engine/compositor.h"
#include "server/engine/mailbox.h"
#include "server/engine/mapper.h"
#include "server/engine/output.h"
#include "server/engine/power.h"
#include "server/engine/requests.h"
#include "server/engine/schedule.h"
#include "server/engine/sources.h"

namespace dotlight::engine {

/// A source's newest frame to have reached a latch.
struct Receipt {
  FrameId id;
  bool shown = false;              ///< False if another source covered it.
  std::uint64_t frame_number = 0;  ///< Of the engine's frames, from 1.
  TimePoint latched_at;
};

/// The answer to a `RegisterRequest`. Registers that were not asked for may hold anything.
struct RegisterDump {
  std::uint64_t number = 0;
  std::array<std::uint8_t, hal::kRegisterCount> values{};
};

/// Everything that can be known about the last frame.
struct Snapshot {
  effects::Canvas canvas;  ///< Before brightness and gamma.
  std::uint64_t picture_number = 0;
  double brightness = 1;
  std::chrono::system_clock::time_point tick;
  TimePoint latched_at;
  FrameCounts counts;
  std::uint64_t dropped = 0;  ///< Frames of any source that no tick took.
  OutputHealth health;
  std::vector<ChipPower> power;
  std::uint64_t test_number = 0;  ///< Of the test frame that was shown in place of the canvas.
  Offers offers{};
  std::array<Receipt, kMaxSources> receipts{};  ///< By slot, like the offers.
};

/// The frame path: on every tick it composes, maps, writes and latches, and in the gaps it looks
/// after the chips. It does not allocate, log or wait for anyone but the buses. Any thread may
/// call, except where a method says otherwise.
class Engine {
 public:
  /// Brings the chips up, dark; see `Output`. `platform` and `clock` must outlive the engine.
  Engine(const config::Config& config, hal::Platform& platform, hal::Clock& clock);

  /// Runs frames on a thread of their own until `Stop`, or until the engine is destroyed.
  void Start();
  void Stop() { thread_ = {}; }

  /// Opens the devices of another configuration, for `Reconfigure`, while frames go on. Throws what
  /// `Output` does.
  [[nodiscard]] std::unique_ptr<Output> OpenOutput(const config::Config& config);

  /// While it is stopped, and no other thread calls but for `sources`. The chips that are `kept` go
  /// on as they are, with what they were last set to. Gives the old output, which may take a while
  /// to destroy.
  std::unique_ptr<Output> Reconfigure(const config::Config& config, const config::KeptChips& kept,
                                      std::unique_ptr<Output> output);

  /// Sleeps until the next frame is due, and runs it. For the one thread that runs frames.
  void RunFrame();

  /// Whether the frame thread was allowed real-time priority.
  [[nodiscard]] bool realtime() const { return realtime_; }

  /// How many have been latched.
  [[nodiscard]] std::uint64_t frames() const { return frames_; }

  SourceTable& sources() { return sources_; }

  // Each of these is for one thread at a time.
  void SetStage(const Stage& stage) { compositor_.SetStage(stage); }
  void SetLook(const Look& look) { looks_.Publish(look); }
  void SetChip(std::size_t chip, const ChipRequest& request) { chip_mail_[chip].Publish(request); }
  void SetTestFrame(const TestFrame& frame) { tests_.Publish(frame); }
  void AskRegisters(const RegisterRequest& request) { register_requests_.Publish(request); }
  const RegisterDump& ReadRegisters() { return dumps_.Read(); }

  /// The newest snapshot, valid until the next call. For one thread at a time.
  const Snapshot& ReadSnapshot() { return snapshots_.Read(); }

  /// Blocks until a stop is requested or a snapshot is announced. Since that wakes a thread, only
  /// five a second are, but for those of test frames, and all while anyone follows closely. For one
  /// thread.
  void AwaitSnapshot(const std::stop_token& stop);
  void FollowClosely(bool begin) { followers_ += begin ? 1 : -1; }

 private:
  /// Tends the chips, and sleeps, until a frame is to begin. Gives whether a source has called for
  /// it.
  std::pair<Schedule::Slot, bool> AwaitSlot();
  void Map(const effects::Canvas& canvas, const Look& look);
  void Publish(const effects::Canvas& canvas, double brightness, TimePoint tick,
               TimePoint latched_at);
  void FetchRegisters();

  hal::Platform& platform_;
  hal::Clock& clock_;
  std::atomic<bool> source_paced_;
  std::atomic<TimePoint> earliest_;  ///< The schedule's, for the workers.
  SourceTable sources_;
  Compositor compositor_;
  PowerBudget budget_;
  Mapper mapper_;
  std::unique_ptr<Output> output_;
  Schedule schedule_;
  Mailbox<Look> looks_;
  Mailbox<TestFrame> tests_;
  Mailbox<RegisterRequest> register_requests_;
  Mailbox<RegisterDump> dumps_;
  std::deque<Mailbox<ChipRequest>> chip_mail_;
  std::vector<const ChipRequest*> requests_;  ///< What was last read from those.
  std::uint64_t test_number_ = 0;
  std::uint64_t mapped_picture_ = 0;  ///< 0 if the levels are not those of a picture.
  Look mapped_look_;
  std::array<Receipt, kMaxSources> receipts_{};
  Mailbox<Snapshot> snapshots_;
  hal::Bell announced_;
  TimePoint announced_at_;
  std::atomic<int> followers_ = 0;
  std::atomic<std::uint64_t> frames_ = 0;
  std::atomic<bool> realtime_ = false;
  std::jthread thread_;
};

}  // namespace dotlight::engine
