#include "server/inputs/sacn/receiver.h"

#include <algorithm>
#include <set>

namespace dotlight::inputs::sacn {
namespace {

using namespace std::chrono_literals;

/// E1.31's network data loss time, for levels, priorities and sync alike.
constexpr Duration kLossTime = 2500ms;
/// With `wait_for_priorities`, a new stream waits this long for its per-address priorities.
constexpr Duration kPriorityWait = 1500ms;

/// Stores a sequence number and returns true, unless it is a repeat or is out of order.
bool AcceptSequence(std::optional<std::uint8_t>& last, std::uint8_t next) {
  if (last && (*last == next || IsBehind(*last, next))) return false;
  last = next;
  return true;
}

/// A sender that uses both IPv4 and IPv6 sends every packet twice, which is no fault.
Drop DropOfRepeat(const Sender& sender) {
  return sender.uses_both_ip_versions() ? &PacketCounts::ignored : &PacketCounts::out_of_order;
}

}  // namespace

Receiver::Receiver(const config::Config& config, const config::SacnInput& settings,
                   frame::SourceTable& sources)
    : DmxInput(config::kSacnName, config, settings, sources,
               {.stream_timeout = kLossTime, .sync_timeout = kLossTime}),
      settings_(settings),
      // Listening on one IPv4 address does not by default include the interface's IPv6 addresses,
      // which may be public.
      ipv6_(settings.ipv6.value_or(config.listen == kAnyAddress || IsLoopback(config.listen))) {}

// Senders are collected for the sampling time before any is shown, unless a show is already
// running.
void Receiver::NetworkChanged(TimePoint now) {
  if (idle()) HoldBackUntil(now + settings_.sampling);
}

ListenSpec Receiver::listen_spec() const {
  std::set<unsigned> numbers;
  for (const auto& entry : universes()) numbers.insert(entry.first);
  for (const auto& entry : sync_groups_) numbers.insert(entry.first);
  ListenSpec listen_spec{.port = kPort, .ipv6 = ipv6_};
  for (const unsigned number : numbers) {
    listen_spec.groups.push_back(Ipv4Group(number));
    if (ipv6_) listen_spec.groups.push_back(Ipv6Group(number));
  }
  return listen_spec;
}

Input::Outcome Receiver::Handle(const Datagram& datagram, TimePoint now) {
  return std::visit(Overloaded{[](Malformed) { return Outcome{nullptr, &PacketCounts::malformed}; },
                               [](Ignored) { return Outcome{nullptr, &PacketCounts::ignored}; },
                               [&](const Data& data) { return HandleData(data, datagram, now); },
                               [&](const Sync& sync) { return HandleSync(sync, datagram, now); }},
                    Parse(datagram.bytes));
}

Input::Outcome Receiver::HandleData(const Data& data, const Datagram& datagram, TimePoint now) {
  Sender* sender = senders().FindOrAdd(data.cid, datagram.from, now);
  if (sender == nullptr) return {nullptr, &PacketCounts::over_limit};
  sender->SetName(data.name);
  sender->status.priority = data.priority;
  sender->note = data.preview ? "sends preview data, which is never shown" : "";
  UniverseMerger* universe = FindUniverse(data.universe);
  if (universe == nullptr) return Unpatched(*sender, data.universe);

  DmxStream* stream = FindStream(*universe, *sender);
  // With a long timeout, the levels of a sender that sends only changes outlast its stream.
  if (data.terminated && !data.preview && universe->streams.empty() &&
      universe->last_sender == sender->status.id) {
    levels().SetExpiry(data.universe, now, now);
  }
  const bool priorities = data.start_code == kPriorities;
  const bool usable =
      data.terminated ? stream != nullptr : priorities || data.start_code == kLevels;
  if (data.preview || !usable) return {sender, &PacketCounts::ignored};
  if (stream == nullptr) stream = TryAddStream(*universe, *sender, data, now);
  if (stream == nullptr) return {sender, &PacketCounts::over_limit};

  // Some senders have one sequence for both start codes, and some have one for each. Checking the
  // two separately works for both kinds.
  if (!AcceptSequence(priorities ? stream->priorities_sequence : stream->sequence, data.sequence))
    return {sender, DropOfRepeat(*sender)};
  if (data.terminated) {
    Terminate(*stream, *universe, now);
  } else if (priorities) {
    stream->priorities.emplace().Assign(data.slots);
    stream->priorities_seen = now;
    stream->merge_from = {};
    Invalidate(data.universe);
  } else {
    HandleLevels(*universe, *stream, data, now);
  }
  return {sender};
}

DmxStream* Receiver::TryAddStream(UniverseMerger& universe, Sender& sender, const Data& data,
                                  TimePoint now) {
  if (universe.streams.size() == kMaxStreams) {
    const DmxStream& lowest = *std::ranges::min_element(universe.streams, {}, &DmxStream::priority);
    if (lowest.priority >= data.priority) return nullptr;
    RemoveStream(lowest);
  }
  DmxStream& stream = AddStream(data.universe, sender, 0, now);
  stream.priority = data.priority;
  if (settings_.wait_for_priorities) stream.merge_from = now + kPriorityWait;
  return &stream;
}

// Levels wait for a sync only after a first sync packet has arrived.
void Receiver::HandleLevels(const UniverseMerger& universe, DmxStream& stream, const Data& data,
                            TimePoint now) {
  if (data.sync_address != 0 && !settings_.ignore_sync) JoinSyncGroup(data.sync_address, now);
  stream.priority = data.priority;
  stream.freezes = settings_.strict_sync && !data.goes_on_without_sync;
  const bool held = stream.freezes ? BurstsOf(*stream.sender).syncs.contains(data.sync_address)
                                   : Synchronized(*stream.sender, data.sync_address, now);
  BufferLevels(universe, stream, data.slots, held ? data.sync_address : 0, now);
}

void Receiver::Terminate(const DmxStream& stream, UniverseMerger& universe, TimePoint now) {
  const unsigned number = stream.universe;
  // The pending levels are released first, because `on_loss: hold` must keep the very last ones.
  Release(*stream.sender, 0, now);
  RemoveStream(stream);
  if (std::ranges::count(universe.streams, 0, &DmxStream::release_number) ==
      std::ssize(universe.streams)) {
    levels().SetExpiry(number, now, now);
  }
}

// A sync releases only the levels of its own sender.
Input::Outcome Receiver::HandleSync(const Sync& sync, const Datagram& datagram, TimePoint now) {
  Sender* sender = senders().Find(sync.cid, datagram.from);
  if (sender == nullptr || sender->streams == 0 || settings_.ignore_sync)
    return {sender, &PacketCounts::ignored};
  auto& syncs = BurstsOf(*sender).syncs;
  if (syncs.size() == Bursts::kMaxSyncs && !syncs.contains(sync.address))
    return {sender, &PacketCounts::over_limit};

  Bursts::Sync& state = syncs[sync.address];
  if (now - state.last_seen >= kLossTime) state.sequence.reset();
  if (!AcceptSequence(state.sequence, sync.sequence)) return {sender, DropOfRepeat(*sender)};
  state.last_seen = now;
  Release(*sender, sync.address, now);
  return {sender};
}

void Receiver::CheckTimeouts(DmxStream& stream, TimePoint now) {
  if (stream.priorities && now - stream.priorities_seen >= kLossTime) {
    stream.priorities.reset();
    stream.priorities_sequence.reset();
    Invalidate(stream.universe);
  }
  if (stream.merge_from != TimePoint() && now >= stream.merge_from) {
    stream.merge_from = {};
    Invalidate(stream.universe);
  }
}

void Receiver::JoinSyncGroup(unsigned sync_address, TimePoint now) {
  if (!sync_groups_.contains(sync_address)) {
    std::erase_if(sync_groups_, [&](const auto& entry) { return now - entry.second >= kLossTime; });
    if (sync_groups_.size() == kMaxSyncGroups) return;
    ++listen_revision_;
  }
  sync_groups_[sync_address] = now;
}

}  // namespace dotlight::inputs::sacn
