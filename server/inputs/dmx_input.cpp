#include "server/inputs/dmx_input.h"

#include <algorithm>
#include <set>
#include <utility>

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;

constexpr Duration kSweepInterval = 50ms;
/// A sweep waits so long for a datagram to come with, which saves waking for it.
constexpr Duration kSweepSlack = 30ms;

/// An idle sender repeats itself within this time.
constexpr Duration kKeepAlive = 1100ms;

}  // namespace

DmxInput::DmxInput(std::string_view name, const config::Config& config,
                   const config::Input& settings, engine::SourceTable& sources, Rules rules)
    : Input(name, settings),
      rules_(rules),
      timeout_(settings.timeout),
      levels_(config, settings, sources.Open(std::string(name))) {
  for (const unsigned number : settings.Universes()) universes_[number];
}

TimePoint DmxInput::Tick(TimePoint now) {
  if (now >= sweep_at_) {
    SweepAll(now);
    sweep_at_ = now + kSweepInterval;
  }
  TimePoint next = idle() ? TimePoint::max() : std::max(sweep_at_, now + kSweepSlack);
  for (auto& [sender, bursts] : bursts_) {
    const auto since = bursts.open_since();
    if (!since) continue;
    if (now >= *since + kBurstGap) {
      Release(*sender, 0, now);
    } else {
      next = std::min(next, *since + kBurstGap);
    }
  }
  if (now >= withheld_until_) Merge(now);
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
    for (const Stream* stream : bursts.streams()) {
      numbers.insert(stream->universe);
      listed->per_address_priority = listed->per_address_priority || stream->priorities;
      listed->synchronized =
          listed->synchronized || Synchronized(*sender, stream->awaited_sync, now);
    }
    listed->universes.assign(numbers.begin(), numbers.end());
  }
  return status;
}

Universe* DmxInput::FindUniverse(unsigned number) {
  const auto found = universes_.find(number);
  return found == universes_.end() ? nullptr : &found->second;
}

Stream* DmxInput::FindStream(Universe& universe, const Sender& sender, std::uint8_t port) {
  for (Stream& stream : universe.streams) {
    if (stream.sender == &sender && stream.port == port) return &stream;
  }
  return nullptr;
}

Stream& DmxInput::AddStream(unsigned universe, Sender& sender, std::uint8_t port, TimePoint now) {
  Stream& stream = universes_.at(universe).streams.emplace_back();
  stream.sender = &sender;
  stream.universe = universe;
  stream.port = port;
  stream.heard = now;
  ++sender.streams;
  bursts_[&sender].Add(stream);
  return stream;
}

void DmxInput::RemoveStream(const Stream& stream) {
  Invalidate(stream.universe);
  BurstsOf(*stream.sender).Remove(stream);
  if (--stream.sender->streams == 0) bursts_.erase(stream.sender);
  Universe& universe = universes_.at(stream.universe);
  universe.streams.remove_if([gone = &stream](const Stream& each) { return &each == gone; });
  if (universe.streams.empty() && universe.lock == Universe::Lock::kHeld) {
    universe.lock = Universe::Lock::kNone;
  }
}

void DmxInput::Invalidate(unsigned universe) {
  if (!std::exchange(universes_.at(universe).dirty, true)) dirty_.push_back(universe);
}

void DmxInput::Stage(Stream& stream, Bytes levels, unsigned sync, TimePoint now) {
  Bursts& bursts = BurstsOf(*stream.sender);
  if (bursts.Begins(stream, now) && bursts.open_since()) Release(*stream.sender, 0, now);
  stream.staged.Assign(levels);
  stream.is_staged = true;
  stream.awaited_sync = sync;
  stream.heard = now;
  if (sync == 0 && bursts.Complete(universes_.size())) Release(*stream.sender, 0, now);
}

void DmxInput::Release(Sender& sender, unsigned sync, TimePoint now) {
  const bool any = BurstsOf(sender).Release(sync, [&](Stream& stream) {
    stream.levels = stream.staged;
    stream.released = ++releases_;
    Invalidate(stream.universe);
  });
  if (!any) return;
  sender.CountFrame(now);
  // Now, so that the channels of a short packet are not lost to a shorter one in the same batch.
  if (now >= withheld_until_) Merge(now);
}

bool DmxInput::Synchronized(Sender& sender, unsigned address, TimePoint now) const {
  const auto& syncs = bursts_.at(&sender).syncs;
  const auto found = syncs.find(address);
  return found != syncs.end() && now - found->second.heard < rules_.sync_timeout;
}

void DmxInput::SweepAll(TimePoint now) {
  for (auto& [number, universe] : universes_) {
    Expire(universe, now);
    for (Stream& stream : universe.streams) {
      Sweep(stream, now);
      if (!stream.is_staged || stream.awaited_sync == 0) continue;
      if (Synchronized(*stream.sender, stream.awaited_sync, now) || stream.freezes) {
        // Its sender is there, though nothing new is shown.
        if (stream.heard + timeout_ > levels_.expires(number) + timeout_ / 2) {
          levels_.SetExpiry(number, now, stream.heard + timeout_);
        }
      } else {
        Release(*stream.sender, stream.awaited_sync, now);
      }
    }
  }
}

// When a cable is pulled, the stream on top may expire first, and must not flash the one below. So
// a stream leaves only once each other has expired too, or is still sending.
void DmxInput::Expire(Universe& universe, TimePoint now) {
  const auto silent_for = [&](Duration time) {
    return std::ranges::all_of(universe.streams,
                               [&](const Stream& stream) { return now - stream.heard >= time; });
  };
  const bool lost = silent_for(std::min(timeout_, rules_.stream_timeout));
  const auto gone = [&](const Stream& stream) {
    return lost || (now - stream.heard >= rules_.stream_timeout &&
                    std::ranges::all_of(universe.streams, [&](const Stream& other) {
                      return now - other.heard >= rules_.stream_timeout ||
                             other.heard > stream.heard + rules_.stream_timeout - kKeepAlive;
                    }));
  };
  for (auto next = universe.streams.begin(); next != universe.streams.end();) {
    if (const Stream& stream = *next++; gone(stream)) RemoveStream(stream);
  }
}

void DmxInput::Merge(TimePoint now) {
  const bool holds = levels_.on_loss().show == config::OnLoss::Show::kHold;
  for (const unsigned number : dirty_) {
    Universe& universe = universes_.at(number);
    universe.dirty = false;
    const std::uint64_t before = universe.last_sender;
    const auto result = universe.Merge(now, holds ? levels_.levels(number) : Bytes());
    if (!result) continue;
    if (!result->driven) {
      levels_.SetExpiry(number, now, now);
      continue;
    }
    // Channels past a short packet keep their value, but not one from another sender.
    if (before != 0 && before != universe.last_sender) levels_.Clear(number);
    levels_.Write(number, std::span(result->levels.values).first(result->levels.size),
                  result->heard);
  }
  dirty_.clear();
}

}  // namespace dotlight::inputs
