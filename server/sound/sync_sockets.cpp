#include "server/sound/sync_sockets.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace dotlight::sound {
namespace {

constexpr std::chrono::seconds kRefreshInterval{2};

}  // namespace

SyncSender::SyncSender(const Ipv4Address& listen)
    : listen_(listen), socket_(inputs::udp::Open({IpAddress::FromV4(listen)})) {}

// Linux sends a multicast through the interface that has its source address.
void SyncSender::Send(Levels levels, float smoothed_volume, TimePoint now) {
  const auto held = std::exchange(held_, held_ ? std::nullopt : std::optional(levels));
  if (!held) return;
  levels.beat = levels.beat || held->beat;
  levels.volume = std::max(levels.volume, held->volume);
  if (now >= refresh_at_) {
    refresh_at_ = now + kRefreshInterval;
    addresses_.clear();
    for (const inputs::Interface& each : inputs::ListInterfaces()) {
      if (each.address.is_v4() && (listen_ == kAnyAddress || listen_ == each.address.v4()))
        addresses_.push_back(each.address.v4());
    }
  }
  for (const Ipv4Address& from : addresses_)
    inputs::udp::Send(socket_.get(), EncodeSync(levels, smoothed_volume), kSyncGroup, kSyncPort,
                      from);
}

std::optional<Levels> SyncReceiver::Receive(const Clock& clock) {
  if (clock.Now() >= refresh_at_) {
    const inputs::ListenSpec spec{.port = kSyncPort, .groups = {IpAddress::FromV4(kSyncGroup)}};
    if (const auto failure =
            RebindSockets(sockets_, epoll_, spec, listen_, inputs::ListInterfaces())) {
      throw std::runtime_error(
          fmt::format("cannot listen for sound packets on port {}: {}", kSyncPort, failure->cause));
    }
    refresh_at_ = clock.Now() + kRefreshInterval;
  }
  if (epoll_.Wait(refresh_at_ - clock.Now()).empty()) return std::nullopt;
  std::optional<Levels> newest;
  for (const auto& [binding, socket] : sockets_) {
    for (const inputs::udp::Received& received : reader_.Read(socket.descriptor.get())) {
      auto levels = ParseSync(received.bytes);
      if (!levels || !Accepts(received.from, clock.Now())) continue;
      sender_ = received.from;
      heard_at_ = clock.Now();
      levels->beat = levels->beat || (newest && newest->beat);
      newest = levels;
    }
  }
  return newest;
}

bool SyncReceiver::Accepts(const IpAddress& from, TimePoint now) const {
  return Allows(allow_, from) && (from == sender_ || now - heard_at_ > std::chrono::seconds(1));
}

}  // namespace dotlight::sound
