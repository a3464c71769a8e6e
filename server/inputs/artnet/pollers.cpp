#include "server/inputs/artnet/pollers.h"

#include <algorithm>

namespace dotlight::inputs::artnet {
namespace {

using namespace std::chrono_literals;

/// OLA, the slowest, polls every 10 s.
constexpr Duration kMemory = 31s;

}  // namespace

bool Pollers::Hear(const Datagram& datagram, const Poll& poll, TimePoint now) {
  const config::Ipv4Address address = datagram.from.v4();
  if (pollers_.size() == kMaxPollers && !pollers_.contains(address)) {
    const auto least = std::ranges::min_element(pollers_, {}, [](const auto& entry) {
      return std::pair(entry.second.answer_at != TimePoint::max(), entry.second.heard);
    });
    if (least->second.answer_at != TimePoint::max()) return false;
    pollers_.erase(least);
  }
  Poller& poller = pollers_[address];
  Poll asked = poll;
  if (poller.answer_at != TimePoint::max()) {
    asked.lowest = std::min(asked.lowest, poller.poll.lowest);
    asked.highest = std::max(asked.highest, poller.poll.highest);
  }
  poller = {address, datagram.local, asked, now, poller.answer_at};
  Owe(poller, now);
  return true;
}

void Pollers::Changed(TimePoint now) {
  for (auto& [address, poller] : pollers_) {
    if (poller.poll.wants_changes && now - poller.heard < kMemory) Owe(poller, now);
  }
}

TimePoint Pollers::Answer(TimePoint now, const std::function<void(const Poller&)>& answer) {
  TimePoint next = TimePoint::max();
  for (auto& [address, poller] : pollers_) {
    if (now >= poller.answer_at) {
      poller.answer_at = TimePoint::max();
      answer(poller);
    }
    next = std::min(next, poller.answer_at);
  }
  return next;
}

// At random within a second, so that the nodes of a large rig do not all answer at once.
void Pollers::Owe(Poller& poller, TimePoint now) {
  if (poller.answer_at != TimePoint::max()) return;
  poller.answer_at =
      now + std::chrono::milliseconds(std::uniform_int_distribution(0, 900)(random_));
}

}  // namespace dotlight::inputs::artnet
