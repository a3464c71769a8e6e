#include "server/inputs/artnet/artnet.h"

#include <algorithm>

namespace dotlight::inputs {
namespace {

constexpr std::array<std::uint8_t, 8> kId{'A', 'r', 't', '-', 'N', 'e', 't', 0};
constexpr unsigned kOpDmx = 0x5000;
constexpr unsigned kMinVersion = 14;
constexpr std::size_t kOpCodeEnd = 10;
constexpr std::size_t kDmxHeaderSize = 18;

unsigned ReadLittleEndian16(Bytes bytes, std::size_t offset) {
  return bytes[offset] | unsigned{bytes[offset + 1]} << 8;
}

ParsedPacket Parse(Bytes datagram) {
  if (datagram.size() < kOpCodeEnd || !std::ranges::equal(datagram.first(kId.size()), kId)) {
    return NotLevels::kMalformed;
  }
  if (ReadLittleEndian16(datagram, 8) != kOpDmx) return NotLevels::kOtherKind;
  if (datagram.size() < kDmxHeaderSize || ReadBigEndian(datagram, 10, 2) < kMinVersion) {
    return NotLevels::kMalformed;
  }
  // Real senders state odd lengths, or a byte more than they send.
  const std::size_t size = std::min({std::size_t{ReadBigEndian(datagram, 16, 2)},
                                     datagram.size() - kDmxHeaderSize, kUniverseSize});
  if (size == 0) return NotLevels::kMalformed;

  return DmxPacket{.universe = ReadLittleEndian16(datagram, 14) & 0x7FFF,
                   .levels = datagram.subspan(kDmxHeaderSize, size),
                   .sender = {datagram[13]},
                   .sequence = datagram[12]};
}

/// 0 means that the sender does not count.
bool IsStale(std::uint8_t last, std::uint8_t next) {
  return last != 0 && next != 0 && IsBehind(last, next);
}

}  // namespace

const DmxProtocol kArtNet{.name = "Art-Net", .port = 6454, .parse = Parse, .is_stale = IsStale};

}  // namespace dotlight::inputs
