#include "server/inputs/artnet/rdm_port.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace dotlight::inputs::artnet {
namespace {

/// Returns the channels of a universe that the patches other than `fixture` take.
rdm::Responder::Channels TakenChannels(const config::ArtNetInput& input,
                                       std::optional<std::size_t> fixture, unsigned universe) {
  rdm::Responder::Channels taken;
  for (std::size_t index = 0; index < input.patches.size(); ++index) {
    for (const config::ChannelRun& run : input.patches[index].Runs()) {
      if (index == fixture || run.universe != universe) continue;
      for (std::size_t channel = run.first; channel < run.first + run.count; ++channel)
        taken.set(channel);
    }
  }
  return taken;
}

}  // namespace

RdmPort::RdmPort(const std::string& name, const config::ArtNetInput& input, const Pages& pages,
                 rdm::Settings& settings, PatchedLevels& levels, const Send& send)
    : pages_(pages),
      fixture_(input.RdmFixture()),
      universe_(fixture_ ? input.patches[*fixture_].universe : pages.front().front()),
      levels_(levels),
      send_(send),
      responder_(settings, ToAscii(name),
                 fixture_ ? static_cast<unsigned>(input.patches[*fixture_].channel) : 0,
                 TakenChannels(input, fixture_, universe_)) {
  MoveFixture();
}

// The other universes get an empty table, so that a console does not wait for one.
Drop RdmPort::Handle(const TodRequest& request, const Datagram& datagram, TimePoint now) {
  Drop drop = &PacketCounts::ignored;
  for (const unsigned address : std::set(request.addresses.begin(), request.addresses.end())) {
    const unsigned universe = request.net << 8 | address;
    const auto page = std::ranges::lower_bound(pages_, universe, {},
                                               [](const auto& each) { return each.back(); });
    if (page == pages_.end()) continue;
    const auto port = std::ranges::find(*page, universe);
    if (port == page->end()) continue;
    if (!MayReply(now)) return &PacketCounts::over_limit;
    rdm::Data uids;
    if (universe == universe_) Append(uids, responder_.uid());
    send_(EncodeTod(universe, static_cast<std::size_t>(page - pages_.begin()),
                    static_cast<std::size_t>(port - page->begin()), uids),
          datagram.from.v4(), kPort, datagram.local);
    drop = nullptr;
  }
  return drop;
}

Drop RdmPort::Handle(const Rdm& packet, const Datagram& datagram, TimePoint now) {
  if (packet.universe != universe_) return &PacketCounts::ignored;
  const auto parsed = rdm::Parse(packet.message);
  if (std::holds_alternative<Malformed>(parsed)) return &PacketCounts::malformed;
  const auto* request = std::get_if<rdm::Request>(&parsed);
  if (request == nullptr || !request->destination.Reaches(responder_.uid()))
    return &PacketCounts::ignored;
  if (!MayReply(now)) return &PacketCounts::over_limit;
  if (const auto response = responder_.Handle(*request))
    send_(EncodeRdm(universe_, *response), datagram.from.v4(), kPort, datagram.local);
  MoveFixture();
  return nullptr;
}

RdmStatus RdmPort::Status() const {
  const auto [manufacturer, device] = responder_.uid();
  return {fmt::format("{:04x}:{:08x}", manufacturer, device), universe_,
          responder_.start_address()};
}

bool RdmPort::MayReply(TimePoint now) {
  if (now >= second_ends_) {
    second_ends_ = now + std::chrono::seconds(1);
    replies_ = 0;
  }
  return ++replies_ <= kMaxRepliesPerSecond;
}

void RdmPort::MoveFixture() {
  if (fixture_) levels_.Move(*fixture_, responder_.start_address() - 1);
}

}  // namespace dotlight::inputs::artnet
