#include "server/inputs/artnet/node.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dotlight::inputs::artnet {
namespace {

using namespace std::chrono_literals;
using Action = config::OnLoss::Action;

constexpr std::size_t kMaxStreams = 2;
constexpr std::size_t kMaxPages = 255;
constexpr std::size_t kMaxUnanswered = 256;
/// After this much silence, a sender may have restarted its sequence numbers.
constexpr Duration kSequenceTimeout = 1s;
/// ArtSync has no sync address, so all synchronized streams wait for this made-up one.
constexpr unsigned kSyncAddress = 1;
/// The locate blinking ends by itself after this time, because nobody may be there to end it.
constexpr Duration kLocateTime = 60s;

class Blinking final : public effects::Visual {
  void Draw(effects::Canvas& canvas, effects::Moment moment) override {
    const bool on = std::fmod(moment.seconds, 0.5) < 0.25;
    std::ranges::fill(canvas.pixels(),
                      on ? effects::Color::From8Bit(128, 128, 128) : effects::Color());
  }
};

/// Divides the universes into the pages of a poll reply. Controllers work best with one port on
/// each page, but there are only 255 page numbers, so a larger node puts four on each. The ports of
/// a page must share their Net and Sub-Net. Universes that fit on no page are received, but not
/// listed.
std::vector<std::vector<unsigned>> Paginate(const std::vector<unsigned>& universes) {
  const std::size_t ports = universes.size() <= kMaxPages ? 1 : kPortsPerReply;
  std::vector<std::vector<unsigned>> pages;
  for (const unsigned universe : universes) {
    if (pages.empty() || pages.back().size() == ports || pages.back()[0] >> 4 != universe >> 4) {
      if (pages.size() == kMaxPages) break;
      pages.emplace_back();
    }
    pages.back().push_back(universe);
  }
  return pages;
}

/// The failsafe mode for each `config::OnLoss::Action`, in the order of that enum.
constexpr std::array kFailsafes{Failsafe::kScene, Failsafe::kHold, Failsafe::kZero,
                                Failsafe::kFull};

/// Returns whether the universe's streams, of which there are one or two, come from different
/// hosts.
bool MergesHosts(const UniverseMerger& universe) {
  return universe.streams.front().sender != universe.streams.back().sender;
}

}  // namespace

Node::Node(const config::Config& config, const config::ArtNetInput& settings, RemoteSettings remote,
           frame::SourceTable& sources, Send send, Save save)
    : DmxInput(config::kArtNetName, config, settings, sources,
               {.stream_timeout = 10s, .sync_timeout = 4s}),
      config_(config),
      settings_(settings),
      sources_(sources),
      send_(std::move(send)),
      save_(std::move(save)),
      pages_(Paginate(settings.Universes())),
      remote_(std::move(remote)),
      saved_(remote_) {
  ApplyRemoteSettings();
  if (settings.rdm)
    rdm_ = std::make_unique<RdmPort>(config.name, settings, pages_, remote_.rdm, levels(), send_);
}

TimePoint Node::Update(TimePoint now) {
  TimePoint next = DmxInput::Update(now);
  if (indicators_ == Indicators::kLocate) {
    if (now >= locate_until_) SetIndicators(Indicators::kNormal, now);
    if (now < locate_until_) next = std::min(next, locate_until_);
  }
  if (!saving_ && (std::exchange(save_again_, false) || remote_ != saved_)) {
    saving_ = true;
    save_(saved_ = remote_);
  }
  if (!saving_) {
    for (const auto& [address_and_page, local] : unanswered_)
      SendPage(address_and_page.second, address_and_page.first, local, now);
    unanswered_.clear();
  }
  return std::min(next, poll_replies_.SendDue(now, [&](const PollReplies::Requester& requester) {
    const auto asked = [&](unsigned universe) {
      return universe >= requester.poll.lowest && universe <= requester.poll.highest;
    };
    for (std::size_t page = 0; page < pages_.size(); ++page) {
      if (!std::ranges::any_of(pages_[page], asked)) continue;
      SendPage(page, settings_.broadcast_replies ? requester.local.broadcast() : requester.address,
               requester.local, now);
    }
  }));
}

InputStatus Node::Status(TimePoint now) const {
  InputStatus status = DmxInput::Status(now);
  if (rdm_) status.rdm = rdm_->Status();
  return status;
}

void Node::OnSaveFinished(bool succeeded) {
  saving_ = false;
  save_failed_ = !succeeded;
}

rdm::SelfTestCommand Node::UpdateRdm(rdm::Health health) {
  if (!rdm_) return rdm::SelfTestCommand::kNone;
  rdm::Responder& responder = rdm_->responder();
  const auto command = std::exchange(responder.self_test, rdm::SelfTestCommand::kNone);
  // The caller has yet to start the test.
  if (command == rdm::SelfTestCommand::kStart) health.self_test_running = true;
  responder.report.health = std::move(health);
  return command;
}

Input::Outcome Node::Handle(const Datagram& datagram, TimePoint now) {
  return std::visit(
      Overloaded{[](Malformed) { return Outcome{nullptr, &PacketCounts::malformed}; },
                 [](Ignored) { return Outcome{nullptr, &PacketCounts::ignored}; },
                 [&](const Dmx& dmx) { return HandleDmx(dmx, datagram, now); },
                 [&](Sync) { return HandleSync(datagram, now); },
                 [&](const Address& address) { return HandleAddress(address, datagram, now); },
                 [&](const Rdm& packet) { return HandleRdm(packet, datagram, now); },
                 [&](const TodRequest& request) {
                   return Outcome{nullptr, rdm_ ? rdm_->Handle(request, datagram, now)
                                                : &PacketCounts::ignored};
                 },
                 [&](const Poll& poll) {
                   return Outcome{nullptr, poll_replies_.AddPoll(datagram, poll, now)
                                               ? nullptr
                                               : &PacketCounts::over_limit};
                 },
                 [&](const Announcement& announcement) {
                   if (Sender* sender = senders().Find({}, datagram.from))
                     sender->SetName(announcement.name);
                   return Outcome{nullptr, &PacketCounts::ignored};
                 }},
      Parse(datagram.bytes));
}

Input::Outcome Node::HandleDmx(const Dmx& dmx, const Datagram& datagram, TimePoint now) {
  Sender* sender = senders().FindOrAdd({}, datagram.from, now);
  if (sender == nullptr) return {nullptr, &PacketCounts::over_limit};
  UniverseMerger* universe = FindUniverse(dmx.universe);
  if (universe == nullptr) return Unpatched(*sender, dmx.universe);
  DmxStream* stream = FindOrAddStream(*universe, *sender, dmx, now);
  if (stream == nullptr) return {sender, &PacketCounts::over_limit};

  const std::uint8_t last = stream->sequence.value_or(0);
  if (last != 0 && dmx.sequence != 0 && now - stream->last_seen < kSequenceTimeout &&
      IsBehind(last, dmx.sequence)) {
    return {sender, &PacketCounts::out_of_order};
  }
  stream->sequence = dmx.sequence;
  const bool held = Synchronized(*sender, kSyncAddress, now) && !MergesHosts(*universe);
  BufferLevels(*universe, *stream, dmx.levels, held ? kSyncAddress : 0, now);
  return {sender};
}

DmxStream* Node::FindOrAddStream(UniverseMerger& universe, Sender& sender, const Dmx& dmx,
                                 TimePoint now) {
  if (universe.lock == UniverseMerger::Lock::kForNext) {
    while (!universe.streams.empty()) RemoveStream(universe.streams.front());
    universe.lock = UniverseMerger::Lock::kHeld;
  } else if (DmxStream* known = FindStream(universe, sender, dmx.physical)) {
    return known;
  } else if (universe.lock == UniverseMerger::Lock::kHeld ||
             universe.streams.size() == kMaxStreams) {
    return nullptr;
  }
  if (!universe.streams.empty()) poll_replies_.OnNodeChanged(now);
  return &AddStream(dmx.universe, sender, dmx.physical, now);
}

// A sync holds and releases only the levels of its own host.
Input::Outcome Node::HandleSync(const Datagram& datagram, TimePoint now) {
  Sender* sender = senders().Find({}, datagram.from);
  if (sender == nullptr || sender->streams == 0 || settings_.ignore_sync)
    return {sender, &PacketCounts::ignored};
  BurstsOf(*sender).syncs[kSyncAddress].last_seen = now;
  for (const unsigned awaited : {0U, kSyncAddress}) Release(*sender, awaited, now);
  return {sender};
}

Input::Outcome Node::HandleAddress(const Address& address, const Datagram& datagram,
                                   TimePoint now) {
  if (!settings_.programmable || address.page >= pages_.size())
    return {nullptr, &PacketCounts::ignored};
  if (unanswered_.size() == kMaxUnanswered) return {nullptr, &PacketCounts::over_limit};
  if (!address.short_name.empty()) remote_.short_name = ToAscii(address.short_name);
  if (!address.long_name.empty()) remote_.long_name = ToAscii(address.long_name);
  ApplyCommand(address.command, pages_[address.page], now);
  ApplyRemoteSettings();
  save_again_ = save_failed_;
  unanswered_[{datagram.from.v4(), address.page}] = datagram.local;
  poll_replies_.OnNodeChanged(now);
  return {};
}

Input::Outcome Node::HandleRdm(const Rdm& packet, const Datagram& datagram, TimePoint now) {
  if (!rdm_) return {nullptr, &PacketCounts::ignored};
  rdm::Responder& responder = rdm_->responder();
  const bool locating = indicators_ == Indicators::kLocate;
  responder.identifying = locating;
  responder.report.save_failed = save_failed_;
  const Drop drop = rdm_->Handle(packet, datagram, now);
  if (responder.identifying != locating)
    SetIndicators(locating ? Indicators::kNormal : Indicators::kLocate, now);
  return {nullptr, drop};
}

const RemoteSettings& Node::programmed() const {
  static const RemoteSettings kNone;
  return settings_.programmable ? remote_ : kNone;
}

void Node::ApplyCommand(std::uint8_t command, const std::vector<unsigned>& page, TimePoint now) {
  const std::size_t port = command & 0x0F;
  const unsigned action = command & 0xF0;
  if (command == 0x01) {  // AcCancelMerge
    for (const unsigned number : page) universes().at(number).lock = UniverseMerger::Lock::kForNext;
  } else if (command >= 0x02 && command <= 0x04) {  // AcLedNormal, AcLedMute, AcLedLocate
    SetIndicators(static_cast<Indicators>(0x05 - command), now);
  } else if (command >= 0x08 && command <= 0x0B) {  // AcFailHold to AcFailScene
    remote_.failsafe = static_cast<Failsafe>(command - 0x08);
  } else if (port < page.size() && (action == 0x10 || action == 0x50)) {  // AcMergeLtp, AcMergeHtp
    remote_.ltp[page[port]] = action == 0x10;
  } else if (port < page.size() && action == 0x90) {  // AcClearOp
    for (DmxStream& stream : universes().at(page[port]).streams) stream.levels = {};
    levels().Clear(page[port]);
  }
}

void Node::ApplyRemoteSettings() {
  const RemoteSettings& remote = programmed();
  for (auto& [number, universe] : universes()) {
    const auto set = remote.ltp.find(number);
    const bool ltp = set == remote.ltp.end() ? settings_.ltp : set->second;
    if (std::exchange(universe.ltp, ltp) != ltp) Invalidate(number);
  }
  config::OnLoss on_loss = settings_.on_loss;
  if (remote.failsafe) {
    on_loss.action =
        static_cast<Action>(std::ranges::find(kFailsafes, *remote.failsafe) - kFailsafes.begin());
  }
  levels().SetOnLoss(on_loss);
}

void Node::SetIndicators(Indicators indicators, TimePoint now) {
  indicators_ = indicators;
  locate_.reset();
  if (indicators != Indicators::kLocate) return;
  locate_until_ = now + kLocateTime;
  render::SourceRegion region;
  region.kind = render::SourceRegion::Kind::kEffect;
  region.rect = {0, 0, config_.canvas};
  region.expires = locate_until_;
  static Blinking blinking;
  region.visual = &blinking;
  region.timeline.anchor = now;
  locate_ = sources_.Open("Art-Net locate");
  if (locate_) locate_->Publish({&region, 1}, config::kMaxPriority + 1, {});
}

void Node::SendPage(std::size_t page, const Ipv4Address& to, const LocalEndpoint& local,
                    TimePoint now) {
  std::vector<Reply::Port> ports;
  for (const unsigned number : pages_[page]) {
    const UniverseMerger& universe = universes().at(number);
    ports.push_back(
        {number, now < levels().expires(number), universe.streams.size() > 1, universe.ltp});
  }
  const auto choose_name = [](const std::string& set, const std::string& configured) {
    return ToAscii(set.empty() ? configured : set);
  };
  const std::string short_name = choose_name(programmed().short_name, config_.name);
  const std::string long_name = choose_name(programmed().long_name, config_.name);
  const std::string report =
      fmt::format("#{} [{:04}] {}", save_failed_ ? "000C" : "0001", ++reply_count_ % 10'000,
                  save_failed_ ? "Settings could not be saved" : "Dotlight " DOTLIGHT_VERSION);
  send_(Encode({.address = local.address,
                .mac = local.mac,
                .short_name = short_name,
                .long_name = long_name,
                .report = report,
                .page = page,
                .ports = ports,
                .sub_net_in_sw_out = settings_.sub_net_in_sw_out,
                .indicators = indicators_,
                .failsafe = kFailsafes[static_cast<std::size_t>(levels().on_loss().action)],
                .programmable = settings_.programmable,
                .rdm = settings_.rdm,
                .frame_rate = static_cast<unsigned>(config_.frame_rate)}),
        to, kPort, local);
}

}  // namespace dotlight::inputs::artnet
