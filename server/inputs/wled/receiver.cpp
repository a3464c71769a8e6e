#include "server/inputs/wled/receiver.h"

#include <algorithm>

namespace dotlight::inputs::wled {
namespace {

enum Format : std::uint8_t { kWarls = 1, kDrgb, kDrgbw, kDnrgb, kDnrgbw };

constexpr std::uint8_t kNoTimeout = 255;

}  // namespace

Receiver::Receiver(const config::Config& config, const config::WledInput& settings,
                   frame::SourceTable& sources)
    : Input(config::kWledName, settings),
      settings_(settings),
      patch_(settings.patches.front()),
      levels_(config, settings, sources.Open(std::string(config::kWledName))) {}

TimePoint Receiver::Update(TimePoint now) {
  if (pending_ && now >= pending_->last_seen + kBurstGap) Show(now);
  return pending_ ? pending_->last_seen + kBurstGap : TimePoint::max();
}

// Only DNRGB and DNRGBW spread a frame over several packets, and nothing marks its end. Such a
// frame is shown when a packet reaches the last pixel, just before a packet that steps back, or
// after a pause.
Input::Outcome Receiver::Handle(const Datagram& datagram, TimePoint now) {
  const Bytes bytes = datagram.bytes;
  if (bytes.size() < 2) return {nullptr, &PacketCounts::malformed};
  const std::uint8_t format = bytes[0];
  if (format < kWarls || format > kDnrgbw) return {nullptr, &PacketCounts::ignored};
  Sender* sender = senders().FindOrAdd({}, datagram.from, now);
  if (sender == nullptr) return {nullptr, &PacketCounts::over_limit};
  if (bytes[1] == 0) {
    levels_.End();
    Show(now);
    return {sender};
  }
  const bool numbered = format >= kDnrgb;
  if (numbered && bytes.size() < 4) return {sender, &PacketCounts::malformed};

  const std::size_t first = numbered ? ReadBigEndian(bytes, 2, 2) : 0;
  const Bytes data = bytes.subspan(numbered ? 4 : 2);
  const std::size_t size = format == kDrgb || format == kDnrgb ? 3 : 4;
  const auto show = [&] {
    if (pending_) sender->CountFrame(now);
    Show(now);
  };
  if (pending_ && first <= pending_->last_first) show();
  bool patched = format != kWarls && Store(first, data, size, now);
  for (std::size_t at = 0; format == kWarls && at + size <= data.size(); at += size)
    patched = Store(data[at], data.subspan(at + 1, 3), 3, now) || patched;
  if (!patched && data.size() >= size)
    return Unpatched(*sender, static_cast<std::uint32_t>(first * patch_.order.size()));

  levels_.SetExpiryOfAll(
      now, bytes[1] == kNoTimeout ? PatchedLevels::kNever : now + std::chrono::seconds(bytes[1]));
  pending_ = {first, now};
  const auto [start, count] = patch_.local_ranges.back();
  if (!numbered || (first + data.size() / size) * patch_.order.size() >= start + count) show();
  return {sender};
}

// White is added to the colours if the patch has no channel for it.
bool Receiver::Store(std::size_t first, Bytes pixels, std::size_t size, TimePoint now) {
  const bool keeps_white = patch_.order.size() == 4;
  channels_.clear();
  for (; pixels.size() >= size; pixels = pixels.subspan(size)) {
    const std::uint8_t white = size == 4 ? pixels[3] : 0;
    for (const std::uint8_t level : pixels.first(3))
      channels_.push_back(
          static_cast<std::uint8_t>(std::min(level + (keeps_white ? 0 : white), 255)));
    if (keeps_white) channels_.push_back(white);
  }
  return levels_.WriteAt(first * patch_.order.size(), channels_, now);
}

void Receiver::Show(TimePoint now) {
  pending_.reset();
  levels_.Publish(now);
}

}  // namespace dotlight::inputs::wled
