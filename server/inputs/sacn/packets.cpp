#include "server/inputs/sacn/packets.h"

#include <algorithm>
#include <array>

#include "config/inputs.h"

// The length fields of the protocol layers are not checked. Senders get them wrong, and the count
// of slots is enough.

namespace dotlight::inputs::sacn {
namespace {

constexpr std::array<std::uint8_t, 16> kPreamble{0x00, 0x10, 0x00, 0x00, 'A', 'S', 'C', '-',
                                                 'E',  '1',  '.',  '1',  '7', 0,   0,   0};
/// The DMP layer's vector, address type, first address and increment.
constexpr std::array<std::uint8_t, 6> kDmpHeader{0x02, 0xA1, 0x00, 0x00, 0x00, 0x01};

constexpr std::uint32_t kRootDraft = 3;
constexpr std::uint32_t kRootData = 4;
constexpr std::uint32_t kRootExtended = 8;
constexpr std::uint32_t kFramingSync = 1;
/// Under the extended root, this vector means discovery.
constexpr std::uint32_t kFramingData = 2;

constexpr std::size_t kVectorsEnd = 44;
constexpr unsigned kMaxUniverse = 63'999;

Cid ReadCid(Bytes datagram) {
  Cid cid{};
  std::ranges::copy(datagram.subspan(22, cid.size()), cid.begin());
  return cid;
}

/// Checks and completes a data packet of either layout, with `count` slots from `offset`.
Packet FinishData(Data data, Bytes datagram, std::size_t offset, std::size_t count) {
  if (count > config::kUniverseSize || offset + count > datagram.size() || data.universe == 0 ||
      data.universe > kMaxUniverse || data.priority > config::kMaxPriority) {
    return Malformed();
  }
  data.cid = ReadCid(datagram);
  data.slots = datagram.subspan(offset, count);
  return data;
}

Packet ParseData(Bytes datagram) {
  if (datagram.size() < 126 || !std::ranges::equal(datagram.subspan(117, 6), kDmpHeader) ||
      ReadBigEndian(datagram, 123, 2) == 0) {
    return Malformed();
  }
  const unsigned options = datagram[112];
  const unsigned sync_address = ReadBigEndian(datagram, 109, 2);
  return FinishData({.name = ReadTextField(datagram, 44, 64),
                     .universe = ReadBigEndian(datagram, 113, 2),
                     .start_code = datagram[125],
                     .sequence = datagram[111],
                     .priority = datagram[108],
                     .sync_address = sync_address > kMaxUniverse ? 0 : sync_address,
                     .preview = (options & 0x80) != 0,
                     .terminated = (options & 0x40) != 0,
                     .goes_on_without_sync = (options & 0x20) != 0},
                    datagram, 126, ReadBigEndian(datagram, 123, 2) - 1);
}

// Draft senders that do not support priorities leave the priority at 0.
Packet ParseDraft(Bytes datagram) {
  if (datagram.size() < 90 || ReadBigEndian(datagram, 82, 2) != 0x02A1 ||
      ReadBigEndian(datagram, 86, 2) != 1) {
    return Malformed();
  }
  return FinishData(
      {.name = ReadTextField(datagram, 44, 32),
       .universe = ReadBigEndian(datagram, 78, 2),
       .start_code = datagram[85],
       .sequence = datagram[77],
       .priority = datagram[76] == 0 ? std::uint8_t{config::kDefaultPriority} : datagram[76]},
      datagram, 90, ReadBigEndian(datagram, 88, 2));
}

Packet ParseSync(Bytes datagram) {
  if (datagram.size() < 49) return Malformed();
  const Sync sync{ReadCid(datagram), ReadBigEndian(datagram, 45, 2), datagram[44]};
  return sync.address == 0 ? Packet(Ignored()) : sync;
}

}  // namespace

Packet Parse(Bytes datagram) {
  if (datagram.size() < kVectorsEnd ||
      !std::ranges::equal(datagram.first(kPreamble.size()), kPreamble)) {
    return Malformed();
  }
  const std::uint32_t root = ReadBigEndian(datagram, 18, 4);
  const std::uint32_t framing = ReadBigEndian(datagram, 40, 4);
  if (root == kRootExtended && framing == kFramingSync) return ParseSync(datagram);
  if (framing != kFramingData) return Malformed();
  if (root == kRootData) return ParseData(datagram);
  if (root == kRootDraft) return ParseDraft(datagram);
  return root == kRootExtended ? Packet(Ignored()) : Malformed();
}

IpAddress Ipv4Group(unsigned universe) {
  return IpAddress::FromV4(
      {239, 255, static_cast<std::uint8_t>(universe >> 8), static_cast<std::uint8_t>(universe)});
}

IpAddress Ipv6Group(unsigned universe) {
  return {{0xFF, 0x18, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x83, 0x00,
           static_cast<std::uint8_t>(universe >> 8), static_cast<std::uint8_t>(universe)}};
}

}  // namespace dotlight::inputs::sacn
