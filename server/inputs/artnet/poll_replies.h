#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <random>

#include "server/inputs/artnet/packets.h"
#include "server/inputs/input.h"

namespace dotlight::inputs::artnet {

/// The controllers that have polled, and when each is owed an answer. Polls that come before it is
/// sent share one, which bounds how much a flood of them can make the node send.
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

  /// Returns false if there are too many.
  bool AddPoll(const Datagram& datagram, const Poll& poll, TimePoint now);

  /// Owes an answer to those that asked to hear of changes.
  void OnNodeChanged(TimePoint now);

  /// Calls `answer` for each that is due. Returns when the next will be.
  TimePoint SendDue(TimePoint now, const std::function<void(const Requester&)>& answer);

 private:
  void ScheduleReply(Requester& requester, TimePoint now);

  std::map<Ipv4Address, Requester> requesters_;
  std::minstd_rand random_{std::random_device()()};
};

}  // namespace dotlight::inputs::artnet
