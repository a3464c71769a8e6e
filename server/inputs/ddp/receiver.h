#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/inputs/ddp/packets.h"
#include "server/inputs/dmx/patched_levels.h"
#include "server/inputs/input.h"

namespace dotlight::inputs::ddp {

/// The DDP input. All senders write to one buffer, because DDP has no merge.
class Receiver final : public Input {
 public:
  /// `config` and `settings` must outlive the receiver.
  Receiver(const config::Config& config, const config::Input& settings, frame::SourceTable& sources,
           Send send);

  TimePoint Update(TimePoint now) override;
  PatchedLevels& levels() override { return levels_; }
  [[nodiscard]] ListenSpec listen_spec() const override {
    return {.port = kPort, .broadcast = true};
  }

 private:
  struct PendingReply {
    TimePoint due;
    std::uint8_t id = 0;
    Ipv4Address to{};
    std::uint16_t port = 0;
    LocalEndpoint local;
  };

  Outcome Handle(const Datagram& datagram, TimePoint now) override;
  Outcome HandleData(const Data& data, const Datagram& datagram, TimePoint now);
  Outcome HandleQuery(const Query& query, const Datagram& datagram, TimePoint now);

  /// Stores the data without showing it. Returns whether any of it is in a patch.
  bool Store(const Data& data, TimePoint now);
  void Show(TimePoint now);
  /// Returns the JSON that answers a query, or an empty string for an unknown id.
  [[nodiscard]] std::string ReplyJson(const PendingReply& reply) const;

  const config::Input& settings_;
  PatchedLevels levels_;
  Send send_;
  /// The first patched offset, and the offset after the last patched one.
  std::uint64_t first_offset_ = UINT64_MAX;
  std::uint64_t end_offset_ = 0;

  /// The data that has been stored but not yet shown.
  struct PendingFrame {
    TimePoint last_seen;
    std::uint32_t first_offset = 0;  ///< The offset of its first datagram.
    /// The number of bytes received between the first and the last patched offset.
    std::uint64_t bytes = 0;
    std::uint32_t last_offset = 0;
    Duration last_pause{};

    /// Returns whether a datagram at `offset` begins the next frame.
    [[nodiscard]] bool EndsBefore(std::uint32_t offset, TimePoint now) const;
  };
  std::optional<PendingFrame> pending_;
  TimePoint push_mode_until_;  ///< Until this time, only a push shows a frame.
  std::vector<PendingReply> replies_;
};

}  // namespace dotlight::inputs::ddp
