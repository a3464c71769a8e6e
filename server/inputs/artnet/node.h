#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "server/inputs/artnet/packets.h"
#include "server/inputs/artnet/poll_replies.h"
#include "server/inputs/artnet/rdm_port.h"
#include "server/inputs/artnet/remote_settings.h"
#include "server/inputs/dmx/dmx_input.h"

namespace dotlight::inputs::artnet {

/// An Art-Net 4 node with one output port for each patched universe.
class Node final : public DmxInput {
 public:
  /// A function that starts to save the settings, without blocking. `OnSaveFinished` must be called
  /// when it has finished. No other save starts before that.
  using Save = std::function<void(const RemoteSettings&)>;

  /// `config`, `settings` and `sources` must outlive the node.
  Node(const config::Config& config, const config::ArtNetInput& settings, RemoteSettings remote,
       frame::SourceTable& sources, Send send, Save save);

  TimePoint Update(TimePoint now) override;
  [[nodiscard]] ListenSpec listen_spec() const override {
    return {.port = kPort, .broadcast = true};
  }

  [[nodiscard]] InputStatus Status(TimePoint now) const override;

  [[nodiscard]] bool has_unsaved() const { return remote_ != saved_; }
  /// Returns the newest settings, for a save that begins later than it was asked for.
  RemoteSettings BeginSave() { return saved_ = remote_; }
  void OnSaveFinished(bool succeeded);

  /// Gives RDM the light's health, and returns what consoles have asked of the self-test since the
  /// last call.
  rdm::SelfTestCommand UpdateRdm(rdm::Health health);

 private:
  Outcome Handle(const Datagram& datagram, TimePoint now) override;
  Outcome HandleDmx(const Dmx& dmx, const Datagram& datagram, TimePoint now);
  Outcome HandleSync(const Datagram& datagram, TimePoint now);
  Outcome HandleAddress(const Address& address, const Datagram& datagram, TimePoint now);
  Outcome HandleRdm(const Rdm& packet, const Datagram& datagram, TimePoint now);

  /// Returns the settings of ArtAddress that apply. They stay saved while `programmable` is off.
  [[nodiscard]] const RemoteSettings& programmed() const;

  /// Returns the packet's stream, which may be new, or null if the universe accepts no more
  /// streams.
  DmxStream* FindOrAddStream(UniverseMerger& universe, Sender& sender, const Dmx& dmx,
                             TimePoint now);
  void ApplyCommand(std::uint8_t command, const std::vector<unsigned>& page, TimePoint now);
  void ApplyRemoteSettings();
  void SetIndicators(Indicators indicators, TimePoint now);
  void SendPage(std::size_t page, const Ipv4Address& to, const LocalEndpoint& local, TimePoint now);

  const config::Config& config_;
  const config::ArtNetInput& settings_;
  frame::SourceTable& sources_;
  Send send_;
  Save save_;
  std::vector<std::vector<unsigned>> pages_;  ///< The universes on each page of the poll reply.
  PollReplies poll_replies_;
  unsigned reply_count_ = 0;

  RemoteSettings remote_;
  RemoteSettings saved_;  ///< The settings that were last saved, or that are being saved.
  bool saving_ = false;
  bool save_failed_ = false;
  bool save_again_ = false;
  /// The ArtAddress packets that will be answered once their settings are saved, keyed by the
  /// sender's address and the page.
  std::map<std::pair<Ipv4Address, std::size_t>, LocalEndpoint> unanswered_;

  Indicators indicators_ = Indicators::kNormal;
  TimePoint locate_until_;
  std::unique_ptr<frame::Source> locate_;
  std::unique_ptr<RdmPort> rdm_;
};

}  // namespace dotlight::inputs::artnet
