#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <random>

#include "server/inputs/artnet/packets.h"
#include "server/inputs/input.h"

namespace dotlight::inputs::artnet {

/// The controllers that have polled, and the time at which the reply to each is due. Polls that
/// arrive before a reply is sent share that reply, which limits how much a flood of polls can make
/// the node send.
class PollReplies {
 public:
  static constexpr std::size_t kMaxRequesters = 16;

  struct Requester {
    Ipv4Address address{};
    LocalEndpoint local;
    Poll poll;
    TimePoint last_seen;
    TimePoint answer_at = TimePoint::max();
  };

  /// Schedules the reply to a poll. Returns false if too many controllers are already waiting.
  bool AddPoll(const Datagram& datagram, const Poll& poll, TimePoint now);

  /// Schedules a reply to each controller that asked to be notified of changes.
  void OnNodeChanged(TimePoint now);

  /// Calls `answer` for each controller whose reply is due. Returns when the next reply is due.
  TimePoint SendDue(TimePoint now, const std::function<void(const Requester&)>& answer);

 private:
  void ScheduleReply(Requester& requester, TimePoint now);

  std::map<Ipv4Address, Requester> requesters_;
  std::minstd_rand random_{std::random_device()()};
};

}  // namespace dotlight::inputs::artnet
