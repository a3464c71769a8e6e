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

/// The mailboxes of all live sources. Any thread may call, but for `Read`.
class SourceTable {
 public:
  explicit SourceTable(const Clock& clock) : clock_(clock) {}

  /// Null when `render::kMaxSources` are open. The table must outlive the source.
  std::unique_ptr<Source> Open(std::string name);

  [[nodiscard]] std::vector<SourceInfo> List() const;

  /// Returns the newest frame of each slot that is due at `tick`. It may have expired. Only the
  /// frame thread calls this, and the result holds until its next call.
  std::span<const render::SourceFrame* const> Read(TimePoint tick);

  /// No slot from this one on has ever had a source.
  [[nodiscard]] std::size_t slots_used() const { return slots_used_; }

  /// It is rung for each frame that does not wait for a time, unless its source is covered.
  FrameSignal& frame_signal() { return frame_signal_; }

  /// Notes which sources the last picture hid. Their frames do not wake the frame thread.
  void MarkCovered(const render::SourceStates& states);

 private:
  friend class Source;

  /// The frame that is shown and those that wait, by their time. Only suppliers copy or drop them.
  using Queue = std::vector<std::shared_ptr<const render::SourceFrame>>;

  struct Slot {
    Mailbox<Queue> mailbox;
    SourceInfo info;  ///< Guarded by `mutex_`. Its id is 0 while the slot is free.
    std::atomic<bool> covered = false;
  };

  const Clock& clock_;
  mutable std::mutex mutex_;  ///< Never taken by the frame thread.
  std::uint64_t last_id_ = 0;
  std::array<Slot, render::kMaxSources> slots_;
  std::atomic<std::size_t> slots_used_ = 0;
  FrameSignal frame_signal_;
  render::SourceFrame none_;
  std::array<const render::SourceFrame*, render::kMaxSources> due_frames_{};
};

/// One supplier's way onto the canvas, which it gives back when it is destroyed. Belongs to one
/// thread at a time.
class Source {
 public:
  /// Use `SourceTable::Open`.
  Source(SourceTable& table, std::size_t slot, std::uint64_t id)
      : table_(table), slot_(slot), id_(id) {}
  ~Source();
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  /// Offers layers for the first tick at or after `due`, in place of any that wait for as long.
  render::FrameId Publish(std::span<const render::SourceRegion> regions, int priority,
                          config::OnLoss on_loss, TimePoint due = {});

  /// Puts a name of its own in front of the one that it was opened with.
  void PrefixName(const std::string& name);

  /// How many frames would wait if one more were published for `due`.
  [[nodiscard]] std::size_t WaitingWith(TimePoint due) const;

  [[nodiscard]] std::size_t slot() const { return slot_; }
  [[nodiscard]] std::uint64_t id() const { return id_; }

 private:
  /// One that nothing refers to any more, so that a steady source does not allocate.
  std::shared_ptr<render::SourceFrame> SpareFrame();

  SourceTable& table_;
  std::size_t slot_;
  std::uint64_t id_;
  std::uint64_t sequence_ = 0;
  TimePoint live_since_;
  TimePoint expires_;  ///< When the last of its layers does.
  SourceTable::Queue queue_;
  std::vector<std::shared_ptr<render::SourceFrame>> frames_;
};

}  // namespace dotlight::frame
