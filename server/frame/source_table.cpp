#include "server/frame/source_table.h"

#include <algorithm>
#include <utility>

namespace dotlight::frame {

std::unique_ptr<Source> SourceTable::Open(std::string name) {
  const std::scoped_lock lock(mutex_);
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    Slot& entry = slots_[slot];
    if (entry.id != 0) continue;
    entry.id = ++last_id_;
    entry.name = std::move(name);
    entry.priority = 0;
    entry.frames = 0;
    entry.covered = false;
    slots_used_ = std::max(slots_used_.load(), slot + 1);
    return std::make_unique<Source>(*this, slot, entry.id);
  }
  return nullptr;
}

std::vector<SourceInfo> SourceTable::List() const {
  const std::scoped_lock lock(mutex_);
  std::vector<SourceInfo> open;
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    const Slot& entry = slots_[slot];
    if (entry.id != 0) open.push_back({entry.id, slot, entry.name, entry.priority, entry.frames});
  }
  return open;
}

std::span<const render::SourceFrame* const> SourceTable::Read(TimePoint tick) {
  const std::size_t used = slots_used_;
  for (std::size_t slot = 0; slot < used; ++slot) {
    due_frames_[slot] = &empty_frame_;
    for (const auto& frame : slots_[slot].mailbox.Read()) {
      if (frame->due <= tick) due_frames_[slot] = frame.get();
    }
  }
  return std::span(due_frames_).first(used);
}

void SourceTable::MarkCovered(const render::SourceStates& states) {
  const std::size_t used = slots_used_;
  for (std::size_t slot = 0; slot < used; ++slot) {
    slots_[slot].covered.store(states[slot].live && !states[slot].shown, std::memory_order_relaxed);
  }
}

Source::~Source() {
  SourceTable::Slot& entry = table_.slots_[slot_];
  entry.mailbox.Publish({});
  const std::scoped_lock lock(table_.mutex_);
  entry.id = 0;
}

render::FrameId Source::Publish(std::span<const render::SourceRegion> regions, int priority,
                                config::OnLoss on_loss, TimePoint due) {
  const TimePoint now = table_.clock_.Now();
  const std::shared_ptr<render::SourceFrame> frame = UnusedFrame();
  frame->id = {.source = id_, .sequence = ++sequence_};
  frame->priority = priority;
  frame->on_loss = on_loss;
  frame->due = due > now ? due : TimePoint();
  frame->published_at = std::max(now, due);
  if (frame->published_at >= expires_) live_since_ = frame->published_at;
  expires_ = std::ranges::max_element(regions, {}, &render::SourceRegion::expires)->expires;
  frame->live_since = live_since_;
  frame->regions.assign(regions.begin(), regions.end());

  std::erase_if(queue_, [&](const auto& other) { return other->due >= frame->due; });
  queue_.push_back(frame);
  while (queue_.size() > 1 && queue_[1]->due <= now) queue_.erase(queue_.begin());
  SourceTable::Slot& entry = table_.slots_[slot_];
  entry.priority.store(priority, std::memory_order_relaxed);
  entry.frames.store(sequence_, std::memory_order_relaxed);
  entry.mailbox.Publish(queue_);
  if (frame->due == TimePoint() && !entry.covered) table_.frame_signal_.Notify();
  return frame->id;
}

void Source::PrefixName(const std::string& name) {
  const std::scoped_lock lock(table_.mutex_);
  std::string& full_name = table_.slots_[slot_].name;
  full_name = name + " (" + full_name + ")";
}

std::size_t Source::CountWaitingWith(TimePoint due) const {
  const TimePoint now = table_.clock_.Now();
  if (due <= now) return 0;
  return 1 + static_cast<std::size_t>(std::ranges::count_if(
                 queue_, [&](const auto& frame) { return frame->due > now && frame->due < due; }));
}

std::shared_ptr<render::SourceFrame> Source::UnusedFrame() {
  const auto unused =
      std::ranges::find_if(frames_, [](const auto& frame) { return frame.use_count() == 1; });
  return unused != frames_.end() ? *unused
                                 : frames_.emplace_back(std::make_shared<render::SourceFrame>());
}

}  // namespace dotlight::frame
