#pragma once

#include "server/inputs/artnet/packets.h"
#include "server/inputs/dmx/patched_levels.h"
#include "server/inputs/input.h"
#include "server/inputs/rdm/responder.h"

namespace dotlight::inputs::artnet {

/// Carries RDM over Art-Net. The light is one device. It is in the universe of the control
/// fixture, or else in the first universe.
class RdmPort {
 public:
  /// A flood of requests gets no more replies than this in a second.
  static constexpr std::size_t kMaxRepliesPerSecond = 2000;

  using Pages = std::vector<std::vector<unsigned>>;

  /// `pages` has the universes on each page of the poll reply. The references must outlive the
  /// port.
  RdmPort(const std::string& name, const config::ArtNetInput& input, const Pages& pages,
          rdm::Settings& settings, PatchedLevels& levels, const Send& send);

  // These return the counter to increase if the packet is dropped, and otherwise null.
  Drop Handle(const TodRequest& request, const Datagram& datagram, TimePoint now);
  Drop Handle(const Rdm& packet, const Datagram& datagram, TimePoint now);

  rdm::Responder& responder() { return responder_; }
  [[nodiscard]] RdmStatus Status() const;

 private:
  /// Counts a reply. Returns false if that would be one too many.
  bool MayReply(TimePoint now);
  void MoveFixture();

  const Pages& pages_;
  std::optional<std::size_t> fixture_;  ///< The index of the control fixture's patch.
  unsigned universe_;
  PatchedLevels& levels_;
  const Send& send_;
  rdm::Responder responder_;
  TimePoint second_ends_;
  std::size_t replies_ = 0;
};

}  // namespace dotlight::inputs::artnet
