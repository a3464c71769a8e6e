#include "server/inputs/dmx_receiver.h"

#include <algorithm>
#include <utility>

namespace dotlight::inputs {
namespace {

/// After this much silence a sender may have started its count anew.
constexpr std::chrono::seconds kSequenceMemory{1};

/// E1.31's time until a silent sender yields to those of lower priority.
constexpr std::chrono::milliseconds kPriorityMemory{2500};

constexpr std::size_t kUnpatchedListed = 16;

}  // namespace

DmxReceiver::DmxReceiver(const DmxProtocol& protocol, const config::DmxInput& settings,
                         effects::Size canvas, std::unique_ptr<engine::Source> source)
    : protocol_(protocol),
      settings_(settings),
      source_(std::move(source)),
      holders_(settings.UniverseCount(canvas)),
      rgb_(3 * canvas.area()) {
  status_.name = protocol.name;
  status_.first_universe = settings.universe;
  status_.last_universe = settings.universe + settings.UniverseCount(canvas) - 1;
}

void DmxReceiver::Receive(Bytes datagram, const config::Ipv4Address& from, TimePoint now) {
  const ParsedPacket parsed = protocol_.parse(datagram);
  const std::scoped_lock lock(mutex_);
  ++status_.packets;
  const auto* packet = std::get_if<DmxPacket>(&parsed);
  if (packet == nullptr) {
    ++(std::get<NotLevels>(parsed) == NotLevels::kMalformed ? status_.malformed : status_.ignored);
  } else if (packet->universe < status_.first_universe ||
             packet->universe > status_.last_universe) {
    NoteUnpatched(packet->universe);
  } else {
    Accept(*packet, from, now);
  }
}

void DmxReceiver::Accept(const DmxPacket& packet, const config::Ipv4Address& from, TimePoint now) {
  const std::size_t index = packet.universe - settings_.universe;
  Holder& holder = holders_[index];
  const bool held = now < holder.expires;
  const Duration silence = now - holder.heard;

  if (held && holder.address == from && holder.sender == packet.sender) {
    if (silence < kSequenceMemory && protocol_.is_stale(holder.sequence, packet.sequence)) {
      ++status_.out_of_order;
      return;
    }
  } else if (packet.terminated ||
             (held && silence < kPriorityMemory && packet.priority < holder.priority)) {
    ++status_.ignored;
    return;
  }

  changed_ = true;
  if (packet.terminated) {
    holder = {};
    expires_ = std::ranges::max(holders_, {}, &Holder::expires).expires;
    return;
  }
  // A new show does not begin with pieces of the last one.
  if (now >= expires_) std::ranges::fill(rgb_, 0);
  expires_ = now + settings_.timeout;
  holder = {from, packet.sender, packet.priority, packet.sequence, now, expires_};
  Store(index, packet.levels);
}

void DmxReceiver::NoteUnpatched(unsigned universe) {
  ++status_.unpatched;
  std::vector<unsigned>& seen = status_.unpatched_universes;
  if (std::ranges::count(seen, universe) > 0) return;
  if (seen.size() == kUnpatchedListed) seen.erase(seen.begin());
  seen.push_back(universe);
}

// The patched channels of all universes form one stream, which the canvas joins at `channel`.
void DmxReceiver::Store(std::size_t index, Bytes levels) {
  const std::size_t skipped = settings_.channel - 1;
  levels = levels.first(std::min(levels.size(), settings_.channels_per_universe));
  if (index == 0) levels = levels.subspan(std::min(levels.size(), skipped));
  const auto rest =
      std::span(rgb_).subspan(index == 0 ? 0 : index * settings_.channels_per_universe - skipped);
  std::ranges::copy(levels.first(std::min(levels.size(), rest.size())), rest.begin());
}

void DmxReceiver::Flush(TimePoint now) {
  if (!std::exchange(changed_, false)) return;
  if (now < expires_) {
    source_->Publish(rgb_, settings_.priority, expires_ - now);
  } else {
    source_->Release();
  }
}

InputStatus DmxReceiver::Status() const {
  const std::scoped_lock lock(mutex_);
  return status_;
}

}  // namespace dotlight::inputs
