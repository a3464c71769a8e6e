#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "effects/canvas.h"
#include "hal/clock.h"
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
  TimePoint live_since;  ///< When its source last began to send, after silence.
  TimePoint published_at;
  std::vector<Layer> layers;  ///< From the bottom up; `config::kMaxPatches` at most.
};

struct SourceInfo {
  std::uint64_t id = 0;
  std::size_t slot = 0;
  std::string name;
  int priority = 0;
  std::uint64_t frames = 0;
  std::uint64_t dropped = 0;  ///< Replaced by a newer frame before any tick took them.
};

class Source;

/// The mailboxes of all live sources. Any thread may call, but for `Read`.
class SourceTable {
 public:
  SourceTable(effects::Size canvas, const hal::Clock& clock) : canvas_(canvas), clock_(clock) {}

  /// Null when `kMaxSources` are open. The table must outlive the source.
  std::unique_ptr<Source> Open(std::string name);

  [[nodiscard]] std::vector<SourceInfo> List() const;

  /// For the frame thread alone: a slot's newest frame, which may have expired.
  const SourceFrame& Read(std::size_t slot) { return slots_[slot].mailbox.Read(); }

 private:
  friend class Source;

  struct Slot {
    Mailbox<SourceFrame> mailbox;
    SourceInfo info;  ///< Guarded by `mutex_`. Its id is 0 while the slot is free.
  };

  effects::Size canvas_;
  const hal::Clock& clock_;
  mutable std::mutex mutex_;  ///< Never taken by the frame thread.
  std::uint64_t last_id_ = 0;
  std::array<Slot, kMaxSources> slots_;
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

  /// Offers the whole canvas in 8-bit RGB, until the next frame or for `timeout`.
  FrameId Publish(std::span<const std::uint8_t> rgb, int priority, Duration timeout);

  FrameId Publish(std::span<const Layer> layers, int priority, config::OnLoss on_loss);

  [[nodiscard]] std::size_t slot() const { return slot_; }
  [[nodiscard]] std::uint64_t id() const { return id_; }

 private:
  SourceTable& table_;
  std::size_t slot_;
  std::uint64_t id_;
  std::uint64_t sequence_ = 0;
  TimePoint live_since_;
  TimePoint expires_;  ///< When the last of its layers does.
  Layer whole_;
};

}  // namespace dotlight::engine
