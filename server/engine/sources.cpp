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
  auto& [mailbox, info] = table_.slots_[slot_];
  mailbox.draft().id = {};
  mailbox.draft().layers.clear();
  mailbox.Publish();
  const std::scoped_lock lock(table_.mutex_);
  info = {};
}

FrameId Source::Publish(std::span<const std::uint8_t> rgb, int priority, Duration timeout) {
  if (whole_.pixels.size() != table_.canvas_) {
    whole_.rect = {0, 0, table_.canvas_};
    whole_.pixels = effects::Canvas(table_.canvas_);
  }
  whole_.pixels.Fill8Bit(rgb);
  whole_.expires = table_.clock_.Now() + timeout;
  return Publish({&whole_, 1}, priority, {});
}

FrameId Source::Publish(std::span<const Layer> layers, int priority, config::OnLoss on_loss) {
  const FrameId id{.source = id_, .sequence = ++sequence_};
  auto& [mailbox, info] = table_.slots_[slot_];
  SourceFrame& frame = mailbox.draft();
  frame.id = id;
  frame.priority = priority;
  frame.on_loss = on_loss;
  frame.published_at = table_.clock_.Now();
  if (frame.published_at >= expires_) live_since_ = frame.published_at;
  expires_ = std::ranges::max_element(layers, {}, &Layer::expires)->expires;
  frame.live_since = live_since_;
  // A slot's buffers are allocated on first use, by the supplier, and kept.
  frame.layers.assign(layers.begin(), layers.end());
  const bool replaced = mailbox.Publish();

  const std::scoped_lock lock(table_.mutex_);
  info.priority = priority;
  info.frames = sequence_;
  if (replaced && sequence_ > 1) ++info.dropped;
  return id;
}

}  // namespace dotlight::engine
