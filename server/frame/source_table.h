#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "base/clock.h"
#include "base/mailbox.h"
#include "server/frame/frame_signal.h"
#include "server/render/source_frame.h"

namespace dotlight::frame {

struct SourceInfo {
  std::uint64_t id = 0;
  std::size_t slot = 0;
  std::string name;
  int priority = 0;
  std::uint64_t frames = 0;
};

class Source;

/// The mailboxes of all open sources. Any thread may call its methods, except `Read`.
class SourceTable {
 public:
  explicit SourceTable(Clock& clock) : clock_(clock), frame_signal_(clock) {}

  /// Opens a source. Returns null if `render::kMaxSources` are already open. The table must outlive
  /// the source.
  std::unique_ptr<Source> Open(std::string name);

  [[nodiscard]] std::vector<SourceInfo> List() const;

  /// Returns one frame for each used slot: the newest that is due at `tick`, or an empty frame if
  /// there is none. A frame may have expired. Only the frame thread calls this, and the result is
  /// valid until its next call.
  std::span<const render::SourceFrame* const> Read(TimePoint tick);

  /// Returns the number of slots that have ever had a source. They are always the first slots.
  [[nodiscard]] std::size_t slots_used() const { return slots_used_; }

  /// Returns the signal that is notified for each frame that is due at once, unless the frame's
  /// source is covered.
  FrameSignal& frame_signal() { return frame_signal_; }

  /// Records which sources were hidden in the last picture. Their frames do not wake the frame
  /// thread.
  void MarkCovered(const render::SourceStates& states);

 private:
  friend class Source;

  /// The current frame and the waiting frames, in order of due time. Only the source's own thread
  /// copies or releases these pointers, so the frame thread never frees a frame.
  using Queue = std::vector<std::shared_ptr<const render::SourceFrame>>;

  struct Slot {
    Mailbox<Queue> mailbox;
    // `mutex_` guards the id and the name. The id is 0 while the slot is free.
    std::uint64_t id = 0;
    std::string name;
    std::atomic<int> priority = 0;
    std::atomic<std::uint64_t> frames = 0;
    std::atomic<bool> covered = false;
  };

  const Clock& clock_;
  mutable std::mutex mutex_;  ///< The frame thread never locks this mutex.
  std::uint64_t last_id_ = 0;
  std::array<Slot, render::kMaxSources> slots_;
  std::atomic<std::size_t> slots_used_ = 0;
  FrameSignal frame_signal_;
  render::SourceFrame empty_frame_;
  std::array<const render::SourceFrame*, render::kMaxSources> due_frames_{};
};

/// The handle through which an input or an API stream publishes its frames. Destroying it frees its
/// slot in the table. It belongs to one thread at a time.
class Source {
 public:
  /// Use `SourceTable::Open` to create a source.
  Source(SourceTable& table, std::size_t slot, std::uint64_t id)
      : table_(table), slot_(slot), id_(id) {}
  ~Source();
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  /// Publishes a frame for the first tick at or after `due`. It replaces the waiting frames that
  /// are due at the same time or later.
  render::FrameId Publish(std::span<const render::SourceRegion> regions, int priority,
                          config::OnLoss on_loss, TimePoint due = {});

  /// Gives the next frame the place that `previous` has among sources of equal priority.
  void TakePlaceOf(const Source& previous) {
    live_since_ = previous.live_since_;
    expires_ = TimePoint::max();
  }

  /// Renames the source to "`name` (old name)".
  void PrefixName(const std::string& name);

  /// Returns how many frames would be waiting if one more were published for `due`.
  [[nodiscard]] std::size_t CountWaitingWith(TimePoint due) const;

  [[nodiscard]] std::size_t slot() const { return slot_; }
  [[nodiscard]] std::uint64_t id() const { return id_; }

 private:
  /// Returns a frame that nothing refers to any more, and creates one only if there is none. A
  /// steady source therefore does not allocate.
  std::shared_ptr<render::SourceFrame> UnusedFrame();

  SourceTable& table_;
  std::size_t slot_;
  std::uint64_t id_;
  std::uint64_t sequence_ = 0;
  TimePoint live_since_;
  TimePoint expires_;  ///< The time at which all regions of the newest frame have expired.
  SourceTable::Queue queue_;
  std::vector<std::shared_ptr<render::SourceFrame>> frames_;
};

}  // namespace dotlight::frame
