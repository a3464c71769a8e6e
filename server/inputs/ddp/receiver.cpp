#include "server/inputs/ddp/receiver.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "server/inputs/dmx/bursts.h"

namespace dotlight::inputs::ddp {
namespace {

using namespace std::chrono_literals;
using config::kUniverseSize;

constexpr Duration kPushMemory = 1s;
constexpr std::size_t kMaxAnswers = 32;

}  // namespace

Receiver::Receiver(const config::Config& config, const config::Input& settings,
                   frame::SourceTable& sources, Send send)
    : Input(config::kDdpName, settings),
      settings_(settings),
      levels_(config, settings, sources.Open(std::string(config::kDdpName))),
      send_(std::move(send)) {
  for (const config::Patch& patch : settings.patches) {
    first_offset_ = std::min(first_offset_, patch.offset() + patch.stretches.front().first);
    end_offset_ = std::max(
        end_offset_, patch.offset() + patch.stretches.back().first + patch.stretches.back().second);
  }
}

TimePoint Receiver::Update(TimePoint now) {
  TimePoint next = TimePoint::max();
  if (unshown_) next = std::max(unshown_->last_seen + kBurstGap, pushed_until_);
  if (now >= next) {
    Show(now);
    next = TimePoint::max();
  }
  for (const Answer& answer : answers_) {
    if (now >= answer.due) {
      send_(EncodeReply(answer.id, Describe(answer)), answer.to, answer.port, answer.local);
    } else {
      next = std::min(next, answer.due);
    }
  }
  std::erase_if(answers_, [&](const Answer& answer) { return now >= answer.due; });
  return next;
}

Input::Outcome Receiver::Handle(const Datagram& datagram, TimePoint now) {
  return std::visit(
      Overloaded{[](Malformed) { return Outcome{nullptr, &Counts::malformed}; },
                 [](Ignored) { return Outcome{nullptr, &Counts::ignored}; },
                 [&](const Data& data) { return HandleData(data, datagram, now); },
                 [&](const Query& query) { return HandleQuery(query, datagram, now); }},
      Parse(datagram.bytes));
}

// Sequence numbers are not used: one sender gives all the datagrams of a frame the same.
Input::Outcome Receiver::HandleData(const Data& data, const Datagram& datagram, TimePoint now) {
  // A lone push is often broadcast, by a host that may be sending only to others.
  Sender* sender = data.bytes.empty() ? senders().Find({}, datagram.from)
                                      : senders().FindOrAdd({}, datagram.from, now);
  if (sender == nullptr) return {nullptr, &Counts::ignored};
  const auto show = [&] {
    if (unshown_) sender->CountFrame(now);
    Show(now);
  };
  const bool pushed = data.push || now < pushed_until_;
  if (!pushed && unshown_ && unshown_->EndsBefore(data.offset, now)) show();

  const bool taken = Store(data, now);
  if (data.push) pushed_until_ = now + kPushMemory;
  if (data.push || (!pushed && unshown_ && unshown_->bytes >= end_offset_ - first_offset_)) show();

  sender->status.synchronized = pushed;
  if (data.bytes.empty()) return {sender};
  const bool at_odds = std::ranges::any_of(settings_.patches, [&](const config::Patch& patch) {
    return patch.kind == config::Patch::Kind::kPixels &&
           data.offset - patch.offset() < patch.channels && data.hinted_channels != 0 &&
           data.hinted_channels != patch.order.size();
  });
  sender->status.note =
      at_odds ? "says that its pixels have another number of channels than the patch's 'order'"
              : "";
  return taken ? Outcome{sender} : Unpatched(*sender, data.offset);
}

// Answers to a broadcast are spread out by the last byte of each receiver's MAC address.
Input::Outcome Receiver::HandleQuery(const Query& query, const Datagram& datagram, TimePoint now) {
  if (answers_.size() == kMaxAnswers) return {nullptr, &Counts::over_limit};
  const std::chrono::milliseconds wait(datagram.broadcast ? datagram.local.mac.back() : 0);
  answers_.push_back({now + wait, query.id, datagram.from.v4(), datagram.port, datagram.local});
  return {};
}

bool Receiver::Store(const Data& data, TimePoint now) {
  bool taken = false;
  std::uint64_t offset = data.offset;
  for (Bytes rest = data.bytes; !rest.empty();) {
    const std::size_t first = offset % kUniverseSize;
    const Bytes piece = rest.first(std::min(rest.size(), kUniverseSize - first));
    taken = levels_.WriteSome(static_cast<unsigned>(offset / kUniverseSize), first, piece, now) ||
            taken;
    offset += piece.size();
    rest = rest.subspan(piece.size());
  }
  if (!taken) return false;
  if (!unshown_) unshown_ = Unshown{.last_seen = now, .first_offset = data.offset};
  unshown_->last_pause = now - std::exchange(unshown_->last_seen, now);
  unshown_->last_offset = data.offset;
  unshown_->bytes +=
      std::min(offset, end_offset_) - std::max<std::uint64_t>(data.offset, first_offset_);
  return true;
}

// Counting bytes alone would stay out of step for ever after one lost datagram.
bool Receiver::Unshown::EndsBefore(std::uint32_t offset, TimePoint now) const {
  const Duration pause = now - last_seen;
  return offset == first_offset ||
         (offset < last_offset && pause >= kShortestPause && pause >= 2 * last_pause);
}

void Receiver::Show(TimePoint now) {
  unshown_.reset();
  levels_.Publish(now);
}

// xLights takes a light for three channels.
std::string Receiver::Describe(const Answer& answer) const {
  if (answer.id == kStatusId) {
    return fmt::format(
        R"({{"status":{{"man":"Dotlight","mod":"dotlightd","ver":"{}","mac":"{:02x}","push":true,"ntp":false}}}})",
        DOTLIGHT_VERSION, fmt::join(answer.local.mac, ":"));
  }
  if (answer.id != kConfigId) return {};
  return fmt::format(
      R"({{"config":{{"ip":"{}","nm":"{}","ports":[{{"port":1,"ts":0,"l":{},"ss":{}}}]}}}})",
      FormatAddress(answer.local.address), FormatAddress(answer.local.netmask),
      (end_offset_ - first_offset_ + 2) / 3, first_offset_ + 1);
}

}  // namespace dotlight::inputs::ddp
