#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.h"

namespace dotlight::inputs {

/// Each datagram adds to `packets`, and to one other count if it was dropped.
struct PacketCounts {
  std::uint64_t packets = 0;
  std::uint64_t malformed = 0;
  std::uint64_t ignored = 0;  ///< Valid, but with nothing for a receiver to act on.
  std::uint64_t out_of_order = 0;
  std::uint64_t unpatched = 0;
  std::uint64_t refused = 0;     ///< Sent from an address that is not allowed.
  std::uint64_t over_limit = 0;  ///< Dropped because a limit, such as that on senders, was reached.
};

/// The counter to increase for a dropped datagram, or null if the datagram was used.
using Drop = std::uint64_t PacketCounts::*;

/// The last few distinct universes or offsets, in the order in which they were first seen.
class RecentList {
 public:
  static constexpr std::size_t kMaxListed = 16;

  void Add(std::uint32_t value) {
    for (const std::uint32_t listed : values_) {
      if (listed == value) return;
    }
    if (values_.size() == kMaxListed) values_.erase(values_.begin());
    values_.push_back(value);
  }

  [[nodiscard]] const std::vector<std::uint32_t>& values() const { return values_; }

 private:
  std::vector<std::uint32_t> values_;
};

struct SenderStatus {
  std::uint64_t id = 0;  ///< An id that no other sender of the same input has had.
  std::string name;      ///< One line of UTF-8, or empty if the sender gives no name.
  std::string address;
  std::vector<unsigned> universes;  ///< The patched universes that it sends, in ascending order.
  RecentList unpatched;
  PacketCounts counts;
  double rate = 0;  ///< Frames per second.
  unsigned priority = 0;
  bool per_address_priority = false;
  bool synchronized = false;
  Duration silence{};
  std::string note;  ///< A hint about what looks wrong in the sender's packets.
};

/// What the kernel has dropped, because a socket's receive buffer was full.
struct KernelLoss {
  std::uint64_t datagrams = 0;
  /// The pictures that lost a datagram. The kernel does not say what a lost datagram held, so each
  /// run of lost datagrams counts as one picture.
  std::uint64_t frames = 0;
};

struct RdmStatus {
  std::string uid;
  unsigned universe = 0;
  unsigned start_address = 0;  ///< It is 0 if there is no control fixture.
};

struct InputStatus {
  std::string name;
  std::vector<unsigned> universes;  ///< The patched universes in ascending order; none for DDP.
  PacketCounts counts;
  RecentList unpatched;  ///< The unpatched universes, or offsets in the case of DDP.
  std::vector<SenderStatus> senders;
  std::string problem;  ///< The reason why the input may be missing datagrams, or empty.
  KernelLoss kernel_loss;
  std::size_t receive_buffer_bytes = 0;
  std::optional<RdmStatus> rdm;
};

}  // namespace dotlight::inputs
