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
class Pollers {
 public:
  static constexpr std::size_t kMaxPollers = 16;

  struct Poller {
    config::Ipv4Address address{};
    Local local;
    Poll poll;
    TimePoint heard;
    TimePoint answer_at = TimePoint::max();
  };

  /// Returns false if there are too many.
  bool Hear(const Datagram& datagram, const Poll& poll, TimePoint now);

  /// Owes an answer to those that asked to hear of changes.
  void Changed(TimePoint now);

  /// Calls `answer` for each that is due. Returns when the next will be.
  TimePoint Answer(TimePoint now, const std::function<void(const Poller&)>& answer);

 private:
  void Owe(Poller& poller, TimePoint now);

  std::map<config::Ipv4Address, Poller> pollers_;
  std::minstd_rand random_{std::random_device()()};
};

}  // namespace dotlight::inputs::artnet
