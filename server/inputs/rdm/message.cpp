#include "server/inputs/rdm/message.h"

#include <numeric>

namespace dotlight::inputs::rdm {
namespace {

constexpr unsigned kStartCode = 0xCC;
constexpr std::uint8_t kSubStartCode = 0x01;
constexpr std::size_t kHeaderSize = 23;
constexpr unsigned kGet = 0x20;
constexpr unsigned kSet = 0x30;

/// The checksum, like the length, counts the start code.
unsigned Checksum(Bytes bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), kStartCode) & 0xFFFF;
}

Uid ReadUid(Bytes bytes, std::size_t offset) {
  return {static_cast<std::uint16_t>(ReadBigEndian(bytes, offset, 2)),
          ReadBigEndian(bytes, offset + 2, 4)};
}

}  // namespace

std::variant<Malformed, Ignored, Request> Parse(Bytes message) {
  if (message.size() < kHeaderSize || message[0] != kSubStartCode) return Malformed();
  const std::size_t end = kHeaderSize + message[22];
  if (message[1] != end + 1 || message.size() < end + 2 ||
      ReadBigEndian(message, end, 2) != Checksum(message.first(end)))
    return Malformed();
  if (message[19] != kGet && message[19] != kSet) return Ignored();
  return Request{.destination = ReadUid(message, 2),
                 .source = ReadUid(message, 8),
                 .transaction = message[14],
                 .sub_device = ReadBigEndian(message, 17, 2),
                 .set = message[19] == kSet,
                 .parameter = ReadBigEndian(message, 20, 2),
                 .data = message.subspan(kHeaderSize, message[22])};
}

Data EncodeResponse(const Request& request, const Answer& answer) {
  const Nack* nack = std::get_if<Nack>(&answer);
  const Data data =
      nack != nullptr ? Data{0, static_cast<std::uint8_t>(*nack)} : std::get<Data>(answer);
  Data out{kSubStartCode};
  AppendBigEndian(out, kHeaderSize + 1 + data.size(), 1);
  Append(out, request.source);
  Append(out, request.destination);
  out.push_back(request.transaction);
  out.push_back(nack != nullptr ? 2 : 0);
  out.push_back(0);  // No message is queued.
  AppendBigEndian(out, request.sub_device, 2);
  AppendBigEndian(out, (request.set ? kSet : kGet) + 1, 1);
  AppendBigEndian(out, request.parameter, 2);
  AppendBigEndian(out, data.size(), 1);
  out.insert(out.end(), data.begin(), data.end());
  AppendBigEndian(out, Checksum(out), 2);
  return out;
}

void Append(Data& data, const Uid& uid) {
  AppendBigEndian(data, uid.manufacturer, 2);
  AppendBigEndian(data, uid.device, 4);
}

}  // namespace dotlight::inputs::rdm
