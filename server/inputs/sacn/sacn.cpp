#include "server/inputs/sacn/sacn.h"

#include <algorithm>

namespace dotlight::inputs {
namespace {

constexpr std::array<std::uint8_t, 16> kPreamble{0x00, 0x10, 0x00, 0x00, 'A', 'S', 'C', '-',
                                                 'E',  '1',  '.',  '1',  '7', 0,   0,   0};
/// The DMP layer's vector, address type, first address and increment.
constexpr std::array<std::uint8_t, 6> kDmpHeader{0x02, 0xA1, 0x00, 0x00, 0x00, 0x01};

constexpr std::uint32_t kRootDraft = 3;
constexpr std::uint32_t kRootData = 4;
constexpr std::uint32_t kRootExtended = 8;  ///< Synchronisation and discovery.
constexpr std::uint32_t kFramingData = 2;

constexpr std::size_t kVectorsEnd = 44;
constexpr std::size_t kStartCode = 125;
constexpr unsigned kMaxUniverse = 63'999;
constexpr unsigned kMaxPriority = 200;
constexpr unsigned kPreview = 0x80;
constexpr unsigned kTerminated = 0x40;

// The layers' own lengths are not checked: senders get them wrong, and the count suffices.
ParsedPacket ParseData(Bytes datagram) {
  if (datagram.size() <= kStartCode || ReadBigEndian(datagram, 40, 4) != kFramingData ||
      !std::ranges::equal(datagram.subspan(117, kDmpHeader.size()), kDmpHeader)) {
    return NotLevels::kMalformed;
  }
  const std::size_t count = ReadBigEndian(datagram, 123, 2);  // The start code and the slots.
  const unsigned options = datagram[112];
  DmxPacket packet{.universe = ReadBigEndian(datagram, 113, 2),
                   .levels = {},
                   .sequence = datagram[111],
                   .priority = datagram[108],
                   .terminated = (options & kTerminated) != 0};
  if (count == 0 || count > 1 + kUniverseSize || kStartCode + count > datagram.size() ||
      packet.universe == 0 || packet.universe > kMaxUniverse || packet.priority > kMaxPriority) {
    return NotLevels::kMalformed;
  }
  if (!packet.terminated && ((options & kPreview) != 0 || datagram[kStartCode] != 0)) {
    return NotLevels::kOtherKind;
  }
  packet.levels = datagram.subspan(kStartCode + 1, count - 1);
  std::ranges::copy(datagram.subspan(22, packet.sender.size()), packet.sender.begin());
  return packet;
}

ParsedPacket Parse(Bytes datagram) {
  if (datagram.size() < kVectorsEnd ||
      !std::ranges::equal(datagram.first(kPreamble.size()), kPreamble)) {
    return NotLevels::kMalformed;
  }
  switch (ReadBigEndian(datagram, 18, 4)) {
    case kRootData:
      return ParseData(datagram);
    case kRootDraft:
    case kRootExtended:
      return NotLevels::kOtherKind;
    default:
      return NotLevels::kMalformed;
  }
}

bool IsStale(std::uint8_t last, std::uint8_t next) { return next == last || IsBehind(last, next); }

}  // namespace

const DmxProtocol kSacn{.name = "sACN", .port = 5568, .parse = Parse, .is_stale = IsStale};

}  // namespace dotlight::inputs
