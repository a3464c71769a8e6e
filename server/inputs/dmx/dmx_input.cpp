#include "server/inputs/dmx/dmx_input.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;

constexpr Duration kTimeoutCheckInterval = 50ms;
/// A timeout check may be delayed by this long. A datagram usually arrives in that time, so the
/// thread does not have to wake up only for the check.
constexpr Duration kTimeoutCheckSlack = 30ms;

/// A sender whose levels do not change still repeats them within this time.
constexpr Duration kKeepAlive = 1100ms;

/// A level beyond the patch is remembered for this long, so that a dark frame does not hide it.
constexpr Duration kStrayTime = 10s;

}  // namespace

DmxInput::DmxInput(std::string_view name, const config::Config& config,
                   const config::Input& settings, frame::SourceTable& sources, Rules rules)
    : Input(name, settings),
      rules_(rules),
      timeout_(settings.timeout),
      levels_(config, settings, sources.Open(std::string(name))) {
  for (const config::Patch& patch : settings.patches) {
    for (const config::ChannelRun& run : patch.Runs()) {
      UniverseMerger& universe = universes_[run.universe];
      const bool goes_on = run.universe < patch.last_universe();
      if (goes_on) universe.patched_size = patch.channels_per_universe;
      universe.last_channel =
          std::max({universe.last_channel, universe.patched_size, run.first + run.count});
    }
  }
}

TimePoint DmxInput::Update(TimePoint now) {
  if (now >= check_timeouts_at_) {
    CheckAllTimeouts(now);
    check_timeouts_at_ = now + kTimeoutCheckInterval;
  }
  TimePoint next =
      idle() ? TimePoint::max() : std::max(check_timeouts_at_, now + kTimeoutCheckSlack);
  for (auto& [sender, bursts] : bursts_) {
    const auto since = bursts.open_since();
    if (!since) continue;
    if (now >= *since + kBurstGap) {
      Release(*sender, 0, now);
    } else {
      next = std::min(next, *since + kBurstGap);
    }
  }
  if (now >= held_back_until_) Merge(now);
  levels_.Publish(now);
  return next;
}

InputStatus DmxInput::Status(TimePoint now) const {
  InputStatus status = Input::Status(now);
  for (const auto& entry : universes_) status.universes.push_back(entry.first);
  for (const auto& [sender, bursts] : bursts_) {
    const auto listed = std::ranges::find(status.senders, sender->status.id, &SenderStatus::id);
    if (listed == status.senders.end()) continue;
    std::set<unsigned> numbers;
    for (const DmxStream* stream : bursts.streams()) {
      numbers.insert(stream->universe);
      listed->per_address_priority = listed->per_address_priority || stream->priorities;
      listed->synchronized =
          listed->synchronized || Synchronized(*sender, stream->awaited_sync, now);
    }
    for (const DmxStream* stream : bursts.streams()) {
      if (listed->note.empty())
        listed->note = NoteOnSize(*stream, numbers.contains(stream->universe + 1));
    }
    listed->universes.assign(numbers.begin(), numbers.end());
  }
  return status;
}

// Many senders fill every packet up to 512 channels with zeros, so a long packet proves nothing.
// A short packet proves something only if it is over half full, and the sender goes on in the next
// universe.
std::string DmxInput::NoteOnSize(const DmxStream& stream, bool sends_next_universe) const {
  constexpr std::size_t kUsualSize = 510;
  constexpr std::size_t kLeastLikelySize = 258;
  const std::size_t patched = universes_.at(stream.universe).patched_size;
  std::size_t size = stream.pending.size;
  const bool too_short = sends_next_universe && size >= kLeastLikelySize && size < patched;
  if (patched == 0 || (!too_short && stream.stray_channel == 0)) return {};
  if (!too_short)
    size = stream.stray_channel > kUsualSize ? config::kUniverseSize : std::min(size, kUsualSize);
  return fmt::format(
      "seems to put {} channels in a universe, but the patch has {}; set 'channels_per_universe: "
      "{}', or change the sender",
      size, patched, size);
}

UniverseMerger* DmxInput::FindUniverse(unsigned number) {
  const auto found = universes_.find(number);
  return found == universes_.end() ? nullptr : &found->second;
}

DmxStream* DmxInput::FindStream(UniverseMerger& universe, const Sender& sender, std::uint8_t port) {
  for (DmxStream& stream : universe.streams) {
    if (stream.sender == &sender && stream.port == port) return &stream;
  }
  return nullptr;
}

DmxStream& DmxInput::AddStream(unsigned universe, Sender& sender, std::uint8_t port,
                               TimePoint now) {
  DmxStream& stream = universes_.at(universe).streams.emplace_back();
  stream.sender = &sender;
  stream.universe = universe;
  stream.port = port;
  stream.last_seen = now;
  ++sender.streams;
  bursts_[&sender].Add(stream);
  return stream;
}

void DmxInput::RemoveStream(const DmxStream& stream) {
  Invalidate(stream.universe);
  BurstsOf(*stream.sender).Remove(stream);
  if (--stream.sender->streams == 0) bursts_.erase(stream.sender);
  UniverseMerger& universe = universes_.at(stream.universe);
  universe.streams.remove_if(
      [removed = &stream](const DmxStream& each) { return &each == removed; });
  if (universe.streams.empty() && universe.lock == UniverseMerger::Lock::kHeld) {
    universe.lock = UniverseMerger::Lock::kNone;
  }
}

void DmxInput::Invalidate(unsigned universe) {
  if (!std::exchange(universes_.at(universe).dirty, true)) dirty_.push_back(universe);
}

void DmxInput::BufferLevels(const UniverseMerger& universe, DmxStream& stream, Bytes levels,
                            unsigned sync, TimePoint now) {
  Bursts& bursts = BurstsOf(*stream.sender);
  if (bursts.Begins(stream, now) && bursts.open_since()) Release(*stream.sender, 0, now);
  stream.pending.Assign(levels);
  if (universe.patched_size != 0) {
    if (levels.size() < stream.stray_channel || now - stream.stray_seen > kStrayTime)
      stream.stray_channel = 0;
    for (std::size_t channel = universe.last_channel; channel < levels.size(); ++channel) {
      if (levels[channel] == 0) continue;
      stream.stray_channel = std::max(stream.stray_channel, channel + 1);
      stream.stray_seen = now;
    }
  }
  stream.is_pending = true;
  stream.awaited_sync = sync;
  stream.last_seen = now;
  if (sync == 0 && bursts.Complete(universes_.size())) Release(*stream.sender, 0, now);
}

void DmxInput::Release(Sender& sender, unsigned sync, TimePoint now) {
  const bool any = BurstsOf(sender).Release(sync, [&](DmxStream& stream) {
    stream.levels = stream.pending;
    stream.release_number = ++releases_;
    Invalidate(stream.universe);
  });
  if (!any) return;
  sender.CountFrame(now);
  // The merge is done at once and not in `Update`. Otherwise the channels of a short packet could
  // be lost to a shorter packet in the same batch.
  if (now >= held_back_until_) Merge(now);
}

bool DmxInput::Synchronized(Sender& sender, unsigned address, TimePoint now) const {
  const auto& syncs = bursts_.at(&sender).syncs;
  const auto found = syncs.find(address);
  return found != syncs.end() && now - found->second.last_seen < rules_.sync_timeout;
}

// Expired streams are removed first, so that their old pending levels are not released here. Then
// the levels that wait for a sync are checked. While the wait goes on, their universe must be kept
// live. Once the sync packets have stopped, the levels are released here, because no further packet
// may ever arrive to release them.
void DmxInput::CheckAllTimeouts(TimePoint now) {
  for (auto& [number, universe] : universes_) {
    Expire(universe, now);
    for (DmxStream& stream : universe.streams) {
      CheckTimeouts(stream, now);
      if (!stream.is_pending || stream.awaited_sync == 0) continue;
      if (Synchronized(*stream.sender, stream.awaited_sync, now) || stream.freezes) {
        // The sender is still sending, but no levels are written, so the universe would time out.
        // Its expiry moves only in large steps, because each change is published to the source.
        if (stream.last_seen + timeout_ > levels_.expires(number) + timeout_ / 2) {
          levels_.SetExpiry(number, now, stream.last_seen + timeout_);
        }
      } else {
        Release(*stream.sender, stream.awaited_sync, now);
      }
    }
  }
}

// Removes the streams that have timed out. When a cable is pulled, all streams stop together, but
// the one with the highest priority may time out first. Removing it at once would briefly show the
// stream below it. So a stream is removed only when every other stream has timed out too, or is
// known to be still sending.
void DmxInput::Expire(UniverseMerger& universe, TimePoint now) {
  const auto silent_for = [&](Duration time) {
    return std::ranges::all_of(
        universe.streams, [&](const DmxStream& stream) { return now - stream.last_seen >= time; });
  };
  // Once the whole universe is lost, all its streams go, so that they are not merged into the next
  // show. The input's own timeout may be shorter than the protocol's.
  const bool lost = silent_for(std::min(timeout_, rules_.stream_timeout));
  // Another stream is still sending if it was seen no earlier than one keep-alive interval before
  // this stream timed out.
  const auto expired = [&](const DmxStream& stream) {
    return lost ||
           (now - stream.last_seen >= rules_.stream_timeout &&
            std::ranges::all_of(universe.streams, [&](const DmxStream& other) {
              return now - other.last_seen >= rules_.stream_timeout ||
                     other.last_seen > stream.last_seen + rules_.stream_timeout - kKeepAlive;
            }));
  };
  for (auto next = universe.streams.begin(); next != universe.streams.end();) {
    if (const DmxStream& stream = *next++; expired(stream)) RemoveStream(stream);
  }
}

void DmxInput::Merge(TimePoint now) {
  const bool holds = levels_.on_loss().action == config::OnLoss::Action::kHold;
  for (const unsigned number : dirty_) {
    UniverseMerger& universe = universes_.at(number);
    universe.dirty = false;
    const std::uint64_t before = universe.last_sender;
    const auto result = universe.Merge(now, holds ? levels_.levels(number) : Bytes());
    if (!result) continue;
    if (!result->driven) {
      levels_.SetExpiry(number, now, now);
      continue;
    }
    // The channels after the end of a short packet keep their values, unless those values came from
    // another sender.
    if (before != 0 && before != universe.last_sender) levels_.Clear(number);
    levels_.Write(number, std::span(result->levels.values).first(result->levels.size),
                  result->last_seen);
  }
  dirty_.clear();
}

}  // namespace dotlight::inputs
