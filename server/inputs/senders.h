#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <list>
#include <optional>
#include <string>
#include <string_view>

#include "base/ip_address.h"
#include "server/inputs/status.h"

namespace dotlight::inputs {

/// The component identifier, by which sACN identifies a sender. It is all zeros in the other
/// protocols.
using Cid = std::array<std::uint8_t, 16>;

/// A program on the network that sends to an input, with the statistics that the status reports.
class Sender {
 public:
  Sender(std::uint64_t id, const Cid& cid, const IpAddress& address, TimePoint now);

  /// Returns whether a packet is from this sender, and if so remembers its address. Programs on
  /// several hosts may share a CID, so the address must match too. However, one CID that arrives
  /// over both IPv4 and IPv6 is one sender.
  bool Matches(const Cid& cid, const IpAddress& address);

  void MarkSeen(TimePoint now) { last_seen_ = now; }
  void SetName(std::string_view name);
  void CountFrame(TimePoint now);

  [[nodiscard]] bool uses_both_ip_versions() const { return addresses_[0] && addresses_[1]; }
  [[nodiscard]] TimePoint last_seen() const { return last_seen_; }
  [[nodiscard]] SenderStatus Status(TimePoint now) const;

  /// The name, address, rate, silence and note are not kept here. `Status` fills them in.
  SenderStatus status;
  std::string_view note;  ///< The status's note. The text must be a constant.
  /// The number of this sender's streams. A sender that has a stream stays in its table.
  std::size_t streams = 0;

 private:
  Cid cid_;
  std::array<std::optional<IpAddress>, 2> addresses_;  ///< The IPv6 address, then the IPv4 one.
  /// The name as it was sent, not yet escaped.
  std::string name_;
  TimePoint last_seen_;
  TimePoint counted_from_;
  std::size_t frames_ = 0;  ///< The number of frames since `counted_from_`.
  double rate_ = 0;
};

/// The senders of one input. A silent sender stays listed for `kListingTime`, so that the user can
/// see who has been sending.
class SenderTable {
 public:
  static constexpr std::size_t kMaxSenders = 64;
  static constexpr std::chrono::seconds kListingTime{30};

  /// Returns the matching sender, or null if there is none.
  Sender* Find(const Cid& cid, const IpAddress& address);

  /// Returns the matching sender and marks it as seen, or adds a new one. In a full table, the new
  /// sender replaces the one that has no stream and has been silent longest. Returns null if the
  /// table is full and every sender has a stream.
  Sender* FindOrAdd(const Cid& cid, const IpAddress& address, TimePoint now);

  [[nodiscard]] std::vector<SenderStatus> Status(TimePoint now) const;

 private:
  std::list<Sender> senders_;
  std::uint64_t last_id_ = 0;
};

}  // namespace dotlight::inputs
