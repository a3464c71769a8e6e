#include "server/engine/sources.h"

#include <algorithm>
#include <utility>

namespace dotlight::engine {

std::unique_ptr<Source> SourceTable::Open(std::string name) {
  const std::scoped_lock lock(mutex_);
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    SourceInfo& info = slots_[slot].info;
    if (info.id != 0) continue;
    info = {.id = ++last_id_, .slot = slot, .name = std::move(name)};
    slots_[slot].covered = false;
    slots_used_ = std::max(slots_used_.load(), slot + 1);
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

const SourceFrame& SourceTable::Read(std::size_t slot, TimePoint tick) {
  const SourceFrame* newest = &none_;
  for (const auto& frame : slots_[slot].mailbox.Read()) {
    if (frame->due <= tick) newest = frame.get();
  }
  return *newest;
}

Source::~Source() {
  auto& [mailbox, info, covered] = table_.slots_[slot_];
  mailbox.Publish({});
  const std::scoped_lock lock(table_.mutex_);
  info = {};
}

FrameId Source::Publish(std::span<const Layer> layers, int priority, config::OnLoss on_loss,
                        TimePoint due) {
  const TimePoint now = table_.clock_.Now();
  const std::shared_ptr<SourceFrame> frame = SpareFrame();
  frame->id = {.source = id_, .sequence = ++sequence_};
  frame->priority = priority;
  frame->on_loss = on_loss;
  frame->due = due > now ? due : TimePoint();
  frame->published_at = std::max(now, due);
  if (frame->published_at >= expires_) live_since_ = frame->published_at;
  expires_ = std::ranges::max_element(layers, {}, &Layer::expires)->expires;
  frame->live_since = live_since_;
  frame->layers.assign(layers.begin(), layers.end());

  std::erase_if(queue_, [&](const auto& other) { return other->due >= frame->due; });
  queue_.push_back(frame);
  while (queue_.size() > 1 && queue_[1]->due <= now) queue_.erase(queue_.begin());
  auto& [mailbox, info, covered] = table_.slots_[slot_];
  mailbox.Publish(queue_);

  if (frame->due == TimePoint() && !covered) table_.doorbell_.Ring();

  const std::scoped_lock lock(table_.mutex_);
  info.priority = priority;
  info.frames = sequence_;
  return frame->id;
}

void Source::Introduce(const std::string& name) {
  const std::scoped_lock lock(table_.mutex_);
  std::string& whole = table_.slots_[slot_].info.name;
  whole = name + " (" + whole + ")";
}

std::size_t Source::WaitingWith(TimePoint due) const {
  const TimePoint now = table_.clock_.Now();
  if (due <= now) return 0;
  return 1 + static_cast<std::size_t>(std::ranges::count_if(
                 queue_, [&](const auto& frame) { return frame->due > now && frame->due < due; }));
}

std::shared_ptr<SourceFrame> Source::SpareFrame() {
  const auto spare =
      std::ranges::find_if(frames_, [](const auto& frame) { return frame.use_count() == 1; });
  return spare != frames_.end() ? *spare : frames_.emplace_back(std::make_shared<SourceFrame>());
}

}  // namespace dotlight::engine
