#include "server/inputs/artnet/packets.h"

#include <algorithm>

#include "config/inputs.h"

namespace dotlight::inputs::artnet {
namespace {

constexpr std::array<std::uint8_t, 8> kId{'A', 'r', 't', '-', 'N', 'e', 't', 0};
constexpr unsigned kMinVersion = 14;

constexpr unsigned kOpPoll = 0x2000;
constexpr unsigned kOpPollReply = 0x2100;
constexpr unsigned kOpDmx = 0x5000;
constexpr unsigned kOpSync = 0x5200;
constexpr unsigned kOpAddress = 0x6000;
constexpr unsigned kOpTodRequest = 0x8000;
constexpr unsigned kOpTodData = 0x8100;
constexpr unsigned kOpTodControl = 0x8200;
constexpr unsigned kOpRdm = 0x8300;

/// The size of the part that the packets for RDM have in common.
constexpr std::size_t kRdmHeaderSize = 24;

/// Dotlight has no registered OEM code, so it uses the one for "unknown".
constexpr unsigned kOem = 0x00FF;

Packet ParseDmx(Bytes datagram) {
  constexpr std::size_t kHeaderSize = 18;
  if (datagram.size() < kHeaderSize) return Malformed();
  // Real senders state odd lengths, or a byte more than they send.
  const std::size_t size = std::min({std::size_t{ReadBigEndian(datagram, 16, 2)},
                                     datagram.size() - kHeaderSize, config::kUniverseSize});
  if (size == 0) return Malformed();
  return Dmx{.universe = ReadLittleEndian(datagram, 14, 2) & 0x7FFF,
             .levels = datagram.subspan(kHeaderSize, size),
             .sequence = datagram[12],
             .physical = datagram[13]};
}

// Fields that an older controller omits count as 0.
Packet ParsePoll(Bytes datagram) {
  std::array<std::uint8_t, 18> whole{};
  std::ranges::copy(datagram.first(std::min(datagram.size(), whole.size())), whole.begin());
  Poll poll{.wants_changes = (whole[12] & 0x02) != 0};
  if ((whole[12] & 0x20) != 0) {
    poll.highest = ReadBigEndian(whole, 14, 2);
    poll.lowest = ReadBigEndian(whole, 16, 2);
  }
  return poll;
}

Packet ParseAddress(Bytes datagram) {
  if (datagram.size() < 107) return Malformed();
  return Address{.page = std::max<std::size_t>(datagram[13], 1) - 1,
                 .short_name = ReadTextField(datagram, 14, kMaxShortName),
                 .long_name = ReadTextField(datagram, 32, kMaxLongName),
                 .command = datagram[106]};
}

Packet ParseForRdm(unsigned opcode, Bytes datagram) {
  constexpr std::size_t kMaxAddresses = 32;
  constexpr std::uint8_t kFlush = 1;
  if (datagram.size() < kRdmHeaderSize) return Malformed();
  const unsigned net = datagram[21] & 0x7FU;
  const std::uint8_t command = datagram[22];
  const Bytes rest = datagram.subspan(kRdmHeaderSize);
  if (opcode == kOpTodControl)
    return command <= kFlush ? Packet(TodRequest{net, datagram.subspan(23, 1)}) : Ignored();
  if (command != 0) return Ignored();
  if (opcode == kOpRdm) return Rdm{net << 8 | datagram[23], rest};
  if (datagram[23] > std::min(rest.size(), kMaxAddresses)) return Malformed();
  return TodRequest{net, rest.first(datagram[23])};
}

std::vector<std::uint8_t> RdmHeader(unsigned opcode, unsigned universe) {
  std::vector<std::uint8_t> out(kRdmHeaderSize);
  std::ranges::copy(kId, out.begin());
  out[9] = static_cast<std::uint8_t>(opcode >> 8);
  out[11] = kMinVersion;
  out[12] = 1;  // The version of RDM.
  out[21] = static_cast<std::uint8_t>(universe >> 8);
  out[23] = static_cast<std::uint8_t>(universe);
  return out;
}

}  // namespace

Packet Parse(Bytes datagram) {
  if (datagram.size() < 10 || !std::ranges::equal(datagram.first(kId.size()), kId))
    return Malformed();
  const unsigned opcode = ReadLittleEndian(datagram, 8, 2);
  if (opcode == kOpPollReply) {
    return datagram.size() < 207 ? Packet(Malformed())
                                 : Announcement{ReadTextField(datagram, 26, 18)};
  }
  const bool for_rdm = opcode == kOpTodRequest || opcode == kOpTodControl || opcode == kOpRdm;
  if (opcode != kOpDmx && opcode != kOpSync && opcode != kOpPoll && opcode != kOpAddress &&
      !for_rdm) {
    return Ignored();
  }
  if (datagram.size() < 14 || ReadBigEndian(datagram, 10, 2) < kMinVersion) return Malformed();
  if (opcode == kOpDmx) return ParseDmx(datagram);
  if (opcode == kOpSync) return Sync();
  if (for_rdm) return ParseForRdm(opcode, datagram);
  return opcode == kOpPoll ? ParsePoll(datagram) : ParseAddress(datagram);
}

std::array<std::uint8_t, 239> Encode(const Reply& reply) {
  std::array<std::uint8_t, 239> out{};
  const auto put = [&](std::size_t offset, const auto& bytes) {
    std::ranges::copy(bytes, &out[offset]);
  };
  const auto set = [&](std::size_t offset, std::size_t value) {
    out[offset] = static_cast<std::uint8_t>(value);
  };
  const auto set_pair = [&](std::size_t high, std::size_t low, unsigned value) {
    set(high, value >> 8);
    set(low, value);
  };
  put(0, kId);
  set_pair(9, 8, kOpPollReply);
  put(10, reply.address);
  set_pair(15, 14, kPort);
  set_pair(16, 17, DOTLIGHT_VERSION_NUMBER);
  set(18, reply.ports[0].universe >> 8);
  set(19, reply.ports[0].universe >> 4 & 0xF);
  set_pair(20, 21, kOem);
  set(23, static_cast<unsigned>(reply.indicators) << 6 | 0x20 | (reply.rdm ? 0x02 : 0));
  set_pair(25, 24, kEstaCode);
  put(26, reply.short_name.substr(0, kMaxShortName));
  put(44, reply.long_name.substr(0, kMaxLongName));
  put(108, reply.report.substr(0, kMaxLongName));
  set(173, reply.ports.size());
  for (std::size_t i = 0; i < reply.ports.size(); ++i) {
    const Reply::Port& port = reply.ports[i];
    set(174 + i, 0x80);  // The port is a DMX512 output.
    set(182 + i, (port.live ? 0x80U : 0) | (port.merging ? 0x08U : 0) | (port.ltp ? 0x02U : 0));
    set(190 + i, port.universe & (reply.sub_net_in_sw_out ? 0xFF : 0x0F));
    set(213 + i, reply.rdm ? 0x70 : 0xF0);  // The output is continuous, and no discovery runs.
  }
  put(201, reply.mac);
  put(207, reply.address);
  set(211, reply.page + 1);
  set(212, 0x08);  // Addresses have 15 bits.
  set(217, static_cast<unsigned>(reply.failsafe) << 6 | (reply.programmable ? 0x20 : 0));
  set_pair(226, 227, reply.frame_rate);
  return out;
}

std::vector<std::uint8_t> EncodeTod(unsigned universe, std::size_t page, std::size_t port,
                                    Bytes uids) {
  std::vector<std::uint8_t> out = RdmHeader(kOpTodData, universe);
  out[13] = static_cast<std::uint8_t>(port + 1);
  out[20] = static_cast<std::uint8_t>(page + 1);
  AppendBigEndian(out, uids.size() / 6, 2);
  AppendBigEndian(out, uids.size() / 6, 2);  // Block 0 has them all.
  out.insert(out.end(), uids.begin(), uids.end());
  return out;
}

std::vector<std::uint8_t> EncodeRdm(unsigned universe, Bytes message) {
  std::vector<std::uint8_t> out = RdmHeader(kOpRdm, universe);
  out.insert(out.end(), message.begin(), message.end());
  return out;
}

}  // namespace dotlight::inputs::artnet
