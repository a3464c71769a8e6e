#include "server/inputs/ddp/receiver.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "server/inputs/dmx/bursts.h"

namespace dotlight::inputs::ddp {
namespace {

using namespace std::chrono_literals;

/// For this long after a push, the sender is expected to end each frame with a push.
constexpr Duration kPushTimeout = 1s;
constexpr std::size_t kMaxPendingReplies = 32;

}  // namespace

Receiver::Receiver(const config::Config& config, const config::Input& settings,
                   frame::SourceTable& sources, Send send)
    : Input(config::kDdpName, settings),
      settings_(settings),
      levels_(config, settings, sources.Open(std::string(config::kDdpName))),
      send_(std::move(send)) {
  for (const config::Patch& patch : settings.patches) {
    first_offset_ = std::min(first_offset_, patch.offset() + patch.local_ranges.front().first);
    end_offset_ = std::max(end_offset_, patch.offset() + patch.local_ranges.back().first +
                                            patch.local_ranges.back().second);
  }
}

TimePoint Receiver::Update(TimePoint now) {
  TimePoint next = TimePoint::max();
  if (pending_) next = std::max(pending_->last_seen + kBurstGap, push_mode_until_);
  if (now >= next) {
    Show(now);
    next = TimePoint::max();
  }
  for (const PendingReply& reply : replies_) {
    if (now >= reply.due) {
      send_(EncodeReply(reply.id, ReplyJson(reply)), reply.to, reply.port, reply.local);
    } else {
      next = std::min(next, reply.due);
    }
  }
  std::erase_if(replies_, [&](const PendingReply& reply) { return now >= reply.due; });
  return next;
}

Input::Outcome Receiver::Handle(const Datagram& datagram, TimePoint now) {
  return std::visit(
      Overloaded{[](Malformed) { return Outcome{nullptr, &PacketCounts::malformed}; },
                 [](Ignored) { return Outcome{nullptr, &PacketCounts::ignored}; },
                 [&](const Data& data) { return HandleData(data, datagram, now); },
                 [&](const Query& query) { return HandleQuery(query, datagram, now); }},
      Parse(datagram.bytes));
}

// A sender need not mark the end of a frame, so these rules decide when a frame is shown:
// - A push always ends the frame. For `kPushTimeout` after it, nothing else does, because a sender
//   that pushes may deliberately delay the push to synchronise several receivers.
// - Without pushes, a frame ends as soon as its bytes cover the patched range, which adds no delay.
// - An incomplete frame ends just before the datagram that begins the next one (`EndsBefore`), so
//   that the two are not mixed.
// - If nothing more arrives, `Update` shows the frame after `kBurstGap`.
// Sequence numbers are not used, because one known sender gives the same number to all the
// datagrams of a frame.
Input::Outcome Receiver::HandleData(const Data& data, const Datagram& datagram, TimePoint now) {
  // A push without data is often broadcast, by a host that may be sending data only to other
  // receivers. So it does not add a sender.
  Sender* sender = data.bytes.empty() ? senders().Find({}, datagram.from)
                                      : senders().FindOrAdd({}, datagram.from, now);
  if (sender == nullptr) return {nullptr, &PacketCounts::ignored};
  const auto show = [&] {
    if (pending_) sender->CountFrame(now);
    Show(now);
  };
  const bool push_mode = data.push || now < push_mode_until_;
  if (!push_mode && pending_ && pending_->EndsBefore(data.offset, now)) show();

  const bool patched = Store(data, now);
  if (data.push) push_mode_until_ = now + kPushTimeout;
  if (data.push || (!push_mode && pending_ && pending_->bytes >= end_offset_ - first_offset_))
    show();

  sender->status.synchronized = push_mode;
  if (data.bytes.empty()) return {sender};
  const bool type_mismatch =
      std::ranges::any_of(settings_.patches, [&](const config::Patch& patch) {
        return patch.kind == config::Patch::Kind::kPixels &&
               data.offset - patch.offset() < patch.channels && data.hinted_channels != 0 &&
               data.hinted_channels != patch.order.size();
      });
  sender->note =
      type_mismatch
          ? "says that its pixels have another number of channels than the patch's 'order'"
          : "";
  return patched ? Outcome{sender} : Unpatched(*sender, data.offset);
}

// The reply to a broadcast waits for as many milliseconds as the last byte of the MAC address, so
// that the receivers do not all reply at once.
Input::Outcome Receiver::HandleQuery(const Query& query, const Datagram& datagram, TimePoint now) {
  if (replies_.size() == kMaxPendingReplies) return {nullptr, &PacketCounts::over_limit};
  const std::chrono::milliseconds wait(datagram.broadcast ? datagram.local.mac.back() : 0);
  replies_.push_back({now + wait, query.id, datagram.from.v4(), datagram.port, datagram.local});
  return {};
}

bool Receiver::Store(const Data& data, TimePoint now) {
  if (!levels_.WriteAt(data.offset, data.bytes, now)) return false;
  const std::uint64_t offset = std::uint64_t{data.offset} + data.bytes.size();
  if (!pending_) pending_ = PendingFrame{.last_seen = now, .first_offset = data.offset};
  pending_->last_pause = now - std::exchange(pending_->last_seen, now);
  pending_->last_offset = data.offset;
  pending_->bytes +=
      std::min(offset, end_offset_) - std::max<std::uint64_t>(data.offset, first_offset_);
  return true;
}

// Counting bytes is not enough: one lost datagram would put the count out of step for ever. A new
// frame certainly begins when the first offset repeats. A step back to a lower offset is weaker
// evidence, because datagrams may arrive in any order. It counts only after a pause that is at
// least twice the previous one, and so looks like the pause between frames.
bool Receiver::PendingFrame::EndsBefore(std::uint32_t offset, TimePoint now) const {
  const Duration pause = now - last_seen;
  return offset == first_offset ||
         (offset < last_offset && pause >= kShortestPause && pause >= 2 * last_pause);
}

void Receiver::Show(TimePoint now) {
  pending_.reset();
  levels_.Publish(now);
}

// xLights assumes three channels for each light, so the number of lights is a third of the range.
std::string Receiver::ReplyJson(const PendingReply& reply) const {
  if (reply.id == kStatusId) {
    return fmt::format(
        R"({{"status":{{"man":"Dotlight","mod":"dotlightd","ver":"{}","mac":"{:02x}","push":true,"ntp":false}}}})",
        DOTLIGHT_VERSION, fmt::join(reply.local.mac, ":"));
  }
  if (reply.id != kConfigId) return {};
  return fmt::format(
      R"({{"config":{{"ip":"{}","nm":"{}","ports":[{{"port":1,"ts":0,"l":{},"ss":{}}}]}}}})",
      FormatAddress(reply.local.address), FormatAddress(reply.local.netmask),
      (end_offset_ - first_offset_ + 2) / 3, first_offset_ + 1);
}

}  // namespace dotlight::inputs::ddp
