#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "server/inputs/dmx/patched_levels.h"
#include "server/inputs/input.h"

namespace dotlight::inputs::wled {

/// The input for WLED's realtime UDP, in the formats WARLS, DRGB, DRGBW, DNRGB and DNRGBW. All
/// senders write to one buffer, and each packet says how long the picture stays.
class Receiver final : public Input {
 public:
  /// `config` and `settings` must outlive the receiver.
  Receiver(const config::Config& config, const config::WledInput& settings,
           frame::SourceTable& sources);

  TimePoint Update(TimePoint now) override;
  PatchedLevels& levels() override { return levels_; }
  [[nodiscard]] ListenSpec listen_spec() const override {
    return {.port = settings_.udp_port, .broadcast = true};
  }

 private:
  Outcome Handle(const Datagram& datagram, TimePoint now) override;
  /// Stores pixels of `size` bytes each. Returns whether any of them is in the patch.
  bool Store(std::size_t first, Bytes pixels, std::size_t size, TimePoint now);
  void Show(TimePoint now);

  const config::WledInput& settings_;
  const config::Patch& patch_;
  PatchedLevels levels_;
  std::vector<std::uint8_t> channels_;  ///< One packet's pixels, with the patch's channels each.

  /// The pixels that have been stored but not yet shown.
  struct Pending {
    std::size_t last_first = 0;  ///< The first pixel of the last packet.
    TimePoint last_seen;
  };
  std::optional<Pending> pending_;
};

}  // namespace dotlight::inputs::wled
