#include "server/engine/sources.h"

#include <utility>

namespace dotlight::engine {

std::unique_ptr<Source> SourceTable::Open(std::string name) {
  const std::scoped_lock lock(mutex_);
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    SourceInfo& info = slots_[slot].info;
    if (info.id != 0) continue;
    info = {.id = ++last_id_, .slot = slot, .name = std::move(name)};
    return std::make_unique<Source>(*this, slot, info.id);
  }
  return nullptr;
}

std::vector<SourceInfo> SourceTable::List() const {
  const std::scoped_lock lock(mutex_);
  std::vector<SourceInfo> open;
  for (const Slot& slot : slots_) {
    if (slot.info.id != 0) open.push_back(slot.info);
  }
  return open;
}

Source::~Source() {
  Release();
  const std::scoped_lock lock(table_.mutex_);
  table_.slots_[slot_].info = {};
}

FrameId Source::Publish(std::span<const std::uint8_t> rgb, int priority, Duration timeout) {
  const TimePoint now = table_.clock_.Now();
  const bool was_live = now < expires_;
  if (!was_live) live_since_ = now;
  expires_ = now + timeout;
  const FrameId id{.source = id_, .sequence = ++sequence_};

  auto& [mailbox, info] = table_.slots_[slot_];
  SourceFrame& frame = mailbox.draft();
  // A slot's buffers are allocated on first use, by the supplier, and kept.
  if (frame.canvas.size() != table_.canvas_) frame.canvas = effects::Canvas(table_.canvas_);
  frame.canvas.Fill8Bit(rgb);
  frame.id = id;
  frame.priority = priority;
  frame.live_since = live_since_;
  frame.expires = expires_;
  const bool replaced = mailbox.Publish();

  const std::scoped_lock lock(table_.mutex_);
  info.priority = priority;
  info.frames = sequence_;
  if (replaced && was_live) ++info.dropped;
  return id;
}

void Source::Release() {
  expires_ = {};
  auto& mailbox = table_.slots_[slot_].mailbox;
  mailbox.draft().id = {};
  mailbox.draft().expires = {};
  mailbox.Publish();
}

}  // namespace dotlight::engine
