#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "hal/clock.h"
#include "server/engine/doorbell.h"
#include "server/engine/layer.h"
#include "server/engine/mailbox.h"

namespace dotlight::engine {

inline constexpr std::size_t kMaxSources = 32;

/// Which frame of which source. Neither number is ever 0 for a real frame.
struct FrameId {
  std::uint64_t source = 0;
  std::uint64_t sequence = 0;

  bool operator==(const FrameId&) const = default;
};

struct SourceFrame {
  FrameId id;
  int priority = 0;
  config::OnLoss on_loss;
  TimePoint live_since;    ///< When its source last began to send, after silence.
  TimePoint due;           ///< No tick before this takes it. Zero for a frame that does not wait.
  TimePoint published_at;  ///< Or `due`, if that is later.
  std::vector<Layer> layers;  ///< From the bottom up; `config::kMaxPatches` at most.
};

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
  explicit SourceTable(const hal::Clock& clock) : clock_(clock) {}

  /// Null when `kMaxSources` are open. The table must outlive the source.
  std::unique_ptr<Source> Open(std::string name);

  [[nodiscard]] std::vector<SourceInfo> List() const;

  /// For the frame thread alone: a slot's newest frame that is due at `tick`. It may have expired.
  const SourceFrame& Read(std::size_t slot, TimePoint tick);
  /// No slot from this one on has ever had a source.
  [[nodiscard]] std::size_t slots_used() const { return slots_used_; }

  /// It is rung for each frame that does not wait for a time, unless its source is covered.
  Doorbell& doorbell() { return doorbell_; }
  void SetCovered(std::size_t slot, bool covered) {
    slots_[slot].covered.store(covered, std::memory_order_relaxed);
  }

 private:
  friend class Source;

  /// The frame that is shown and those that wait, by their time. Only suppliers copy or drop them.
  using Queue = std::vector<std::shared_ptr<const SourceFrame>>;

  struct Slot {
    Mailbox<Queue> mailbox;
    SourceInfo info;  ///< Guarded by `mutex_`. Its id is 0 while the slot is free.
    std::atomic<bool> covered = false;
  };

  const hal::Clock& clock_;
  mutable std::mutex mutex_;  ///< Never taken by the frame thread.
  std::uint64_t last_id_ = 0;
  std::array<Slot, kMaxSources> slots_;
  std::atomic<std::size_t> slots_used_ = 0;
  Doorbell doorbell_;
  SourceFrame none_;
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
  FrameId Publish(std::span<const Layer> layers, int priority, config::OnLoss on_loss,
                  TimePoint due = {});

  /// Puts a name of its own in front of the one that it was opened with.
  void Introduce(const std::string& name);

  /// How many frames would wait if one more were published for `due`.
  [[nodiscard]] std::size_t WaitingWith(TimePoint due) const;

  [[nodiscard]] std::size_t slot() const { return slot_; }
  [[nodiscard]] std::uint64_t id() const { return id_; }

 private:
  /// One that nothing refers to any more, so that a steady source does not allocate.
  std::shared_ptr<SourceFrame> SpareFrame();

  SourceTable& table_;
  std::size_t slot_;
  std::uint64_t id_;
  std::uint64_t sequence_ = 0;
  TimePoint live_since_;
  TimePoint expires_;  ///< When the last of its layers does.
  SourceTable::Queue queue_;
  std::vector<std::shared_ptr<SourceFrame>> frames_;
};

}  // namespace dotlight::engine
