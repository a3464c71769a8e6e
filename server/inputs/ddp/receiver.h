#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/inputs/ddp/packets.h"
#include "server/inputs/dmx/patched_levels.h"
#include "server/inputs/input.h"

namespace dotlight::inputs::ddp {

/// All senders write to one buffer, as DDP has no merge.
class Receiver final : public Input {
 public:
  /// `config` and `settings` must outlive the receiver.
  Receiver(const config::Config& config, const config::Input& settings, frame::SourceTable& sources,
           Send send);

  TimePoint Update(TimePoint now) override;
  [[nodiscard]] ListenSpec listen_spec() const override {
    return {.port = kPort, .broadcast = true};
  }

 private:
  struct Answer {
    TimePoint due;
    std::uint8_t id = 0;
    Ipv4Address to{};
    std::uint16_t port = 0;
    LocalEndpoint local;
  };

  Outcome Handle(const Datagram& datagram, TimePoint now) override;
  Outcome HandleData(const Data& data, const Datagram& datagram, TimePoint now);
  Outcome HandleQuery(const Query& query, const Datagram& datagram, TimePoint now);

  /// Returns whether a patch takes any of it.
  bool Store(const Data& data, TimePoint now);
  void Show(TimePoint now);
  [[nodiscard]] std::string Describe(const Answer& answer) const;

  const config::Input& settings_;
  PatchedLevels levels_;
  Send send_;
  std::uint64_t first_offset_ = UINT64_MAX;
  std::uint64_t end_offset_ = 0;

  /// What has been stored and not yet shown.
  struct Unshown {
    TimePoint last_seen;
    std::uint32_t first_offset = 0;  ///< Of its first datagram.
    std::uint64_t bytes = 0;         ///< Between the first patched offset and the last.
    std::uint32_t last_offset = 0;
    Duration last_pause{};

    /// Whether a datagram begins the next frame.
    [[nodiscard]] bool EndsBefore(std::uint32_t offset, TimePoint now) const;
  };
  std::optional<Unshown> unshown_;
  TimePoint pushed_until_;  ///< Until then, only a push shows anything.
  std::vector<Answer> answers_;
};

}  // namespace dotlight::inputs::ddp
