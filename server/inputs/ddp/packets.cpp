#include "server/inputs/ddp/packets.h"

#include <algorithm>

namespace dotlight::inputs::ddp {
namespace {

constexpr std::size_t kHeaderSize = 10;
constexpr std::size_t kTimecodeSize = 4;

constexpr unsigned kVersionBits = 0xC0;
constexpr unsigned kVersion1 = 0x40;
constexpr unsigned kTimecode = 0x10;
constexpr unsigned kStorage = 0x08;
constexpr unsigned kReply = 0x04;
constexpr unsigned kQuery = 0x02;
constexpr unsigned kPush = 0x01;

constexpr unsigned kDefaultId = 1;
constexpr unsigned kAllId = 255;

std::size_t HintedChannels(unsigned type) {
  const unsigned kind = type >> 3 & 7;
  if (kind == 1) return 3;
  return kind == 3 ? 4 : 0;
}

}  // namespace

Packet Parse(Bytes datagram) {
  if (datagram.size() < kHeaderSize || (datagram[0] & kVersionBits) != kVersion1)
    return Malformed();
  const unsigned flags = datagram[0];
  const std::uint8_t id = datagram[3];
  if ((flags & kReply) != 0) return Ignored();
  if ((flags & kQuery) != 0) return Query{id};

  const std::size_t start = kHeaderSize + ((flags & kTimecode) != 0 ? kTimecodeSize : 0);
  const std::size_t size = ReadBigEndian(datagram, 8, 2);
  if (start + size > datagram.size()) return Malformed();
  if ((flags & kStorage) != 0 || (id != kDefaultId && id != kAllId)) return Ignored();
  return Data{.offset = ReadBigEndian(datagram, 4, 4),
              .bytes = datagram.subspan(start, size),
              .push = (flags & kPush) != 0,
              .hinted_channels = HintedChannels(datagram[2])};
}

std::vector<std::uint8_t> EncodeReply(std::uint8_t id, std::string_view json) {
  std::vector<std::uint8_t> out(kHeaderSize + json.size());
  out[0] = kVersion1 | kReply | kPush;
  out[3] = id;
  out[8] = static_cast<std::uint8_t>(json.size() >> 8);
  out[9] = static_cast<std::uint8_t>(json.size());
  std::ranges::copy(json, out.begin() + kHeaderSize);
  return out;
}

}  // namespace dotlight::inputs::ddp
