#include "server/inputs/artnet/poll_replies.h"

#include <algorithm>

namespace dotlight::inputs::artnet {
namespace {

using namespace std::chrono_literals;

/// A controller is notified of changes for this long after its last poll. That covers three polls
/// of OLA, the slowest controller, which polls every 10 s.
constexpr Duration kNotifyTimeout = 31s;

}  // namespace

bool PollReplies::AddPoll(const Datagram& datagram, const Poll& poll, TimePoint now) {
  const Ipv4Address address = datagram.from.v4();
  if (requesters_.size() == kMaxRequesters && !requesters_.contains(address)) {
    const auto oldest = std::ranges::min_element(requesters_, {}, [](const auto& entry) {
      return std::pair(entry.second.answer_at != TimePoint::max(), entry.second.last_seen);
    });
    if (oldest->second.answer_at != TimePoint::max()) return false;
    requesters_.erase(oldest);
  }
  Requester& requester = requesters_[address];
  Poll asked = poll;
  if (requester.answer_at != TimePoint::max()) {
    asked.lowest = std::min(asked.lowest, requester.poll.lowest);
    asked.highest = std::max(asked.highest, requester.poll.highest);
  }
  requester = {address, datagram.local, asked, now, requester.answer_at};
  ScheduleReply(requester, now);
  return true;
}

void PollReplies::OnNodeChanged(TimePoint now) {
  for (auto& [address, requester] : requesters_) {
    if (requester.poll.wants_changes && now - requester.last_seen < kNotifyTimeout)
      ScheduleReply(requester, now);
  }
}

TimePoint PollReplies::SendDue(TimePoint now, const std::function<void(const Requester&)>& answer) {
  TimePoint next = TimePoint::max();
  for (auto& [address, requester] : requesters_) {
    if (now >= requester.answer_at) {
      requester.answer_at = TimePoint::max();
      answer(requester);
    }
    next = std::min(next, requester.answer_at);
  }
  return next;
}

// The reply is sent at a random time within a second, so that the nodes of a large installation do
// not all reply at once.
void PollReplies::ScheduleReply(Requester& requester, TimePoint now) {
  if (requester.answer_at != TimePoint::max()) return;
  requester.answer_at =
      now + std::chrono::milliseconds(std::uniform_int_distribution(0, 900)(random_));
}

}  // namespace dotlight::inputs::artnet
