#include "server/inputs/input.h"

#include <algorithm>

namespace dotlight::inputs {
namespace {

/// The CID that stands for all refused senders. A refused datagram is not parsed, so these senders
/// differ only by their address.
constexpr Cid kNotAllowed{0xFF};

}  // namespace

Ipv4Address LocalEndpoint::broadcast() const {
  Ipv4Address highest{};
  std::ranges::transform(address, netmask, highest.begin(), [](unsigned byte, unsigned mask) {
    return static_cast<std::uint8_t>(byte | ~mask);
  });
  return highest;
}

void Input::Receive(const Datagram& datagram, TimePoint now) {
  const auto [sender, drop] =
      Allows(settings_.allow, datagram.from)
          ? Handle(datagram, now)
          : Outcome{senders_.FindOrAdd(kNotAllowed, datagram.from, now), &PacketCounts::refused};
  for (PacketCounts* counts : {&counts_, sender != nullptr ? &sender->status.counts : nullptr}) {
    if (counts == nullptr) continue;
    ++counts->packets;
    if (drop != nullptr) ++(counts->*drop);
  }
}

InputStatus Input::Status(TimePoint now) const {
  InputStatus status;
  status.name = name_;
  status.counts = counts_;
  status.unpatched = unpatched_;
  status.senders = senders_.Status(now);
  return status;
}

Input::Outcome Input::Unpatched(Sender& sender, std::uint32_t universe_or_offset) {
  unpatched_.Add(universe_or_offset);
  sender.status.unpatched.Add(universe_or_offset);
  return {&sender, &PacketCounts::unpatched};
}

}  // namespace dotlight::inputs
