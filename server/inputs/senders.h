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

/// sACN's name for a sender. It is all zeros in the other protocols.
using Cid = std::array<std::uint8_t, 16>;

/// A program that sends, and what the status says of it.
class Sender {
 public:
  Sender(std::uint64_t id, const Cid& cid, const IpAddress& address, TimePoint now);

  /// Whether a packet is this sender's. Programs on several hosts may share a CID, so it takes the
  /// address too; but one CID over IPv4 and IPv6 is one sender.
  bool Matches(const Cid& cid, const IpAddress& address);

  void MarkSeen(TimePoint now) { last_seen_ = now; }
  void Name(std::string_view name);
  void CountFrame(TimePoint now);

  [[nodiscard]] TimePoint last_seen() const { return last_seen_; }
  [[nodiscard]] SenderStatus Status(TimePoint now) const;

  SenderStatus status;      ///< Its name, address, rate and silence are `Status`'s to fill in.
  std::size_t streams = 0;  ///< While it has any, it stays in its table.

 private:
  Cid cid_;
  std::array<std::optional<IpAddress>, 2> addresses_;  ///< IPv6, then IPv4.
  std::string name_;                                   ///< As it was sent.
  TimePoint last_seen_;
  TimePoint counted_from_;
  std::size_t frames_ = 0;  ///< Since then.
  double rate_ = 0;
};

/// The senders of one input. A silent one stays listed for a while, to show who has been there.
class SenderTable {
 public:
  static constexpr std::size_t kMaxSenders = 64;
  static constexpr std::chrono::seconds kMemory{30};

  /// Null if there is none.
  Sender* Find(const Cid& cid, const IpAddress& address);

  /// Adds a new sender, if need be in place of the longest silent that has no stream. Null if all
  /// have one.
  Sender* FindOrAdd(const Cid& cid, const IpAddress& address, TimePoint now);

  [[nodiscard]] std::vector<SenderStatus> Status(TimePoint now) const;

 private:
  std::list<Sender> senders_;
  std::uint64_t last_id_ = 0;
};

}  // namespace dotlight::inputs
