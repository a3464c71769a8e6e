#include "server/inputs/input.h"

#include <algorithm>

namespace dotlight::inputs {
namespace {

/// What is refused is not parsed, so its senders are told apart by address alone.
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
  const auto admits = [&](const Subnet& subnet) { return subnet.Contains(datagram.from); };
  const auto [sender, drop] =
      settings_.allow.empty() || std::ranges::any_of(settings_.allow, admits)
          ? Handle(datagram, now)
          : Outcome{senders_.FindOrAdd(kNotAllowed, datagram.from, now), &Counts::refused};
  for (Counts* counts : {&counts_, sender != nullptr ? &sender->status.counts : nullptr}) {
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

Input::Outcome Input::Unpatched(Sender& sender, std::uint32_t place) {
  unpatched_.Add(place);
  sender.status.unpatched.Add(place);
  return {&sender, &Counts::unpatched};
}

}  // namespace dotlight::inputs
