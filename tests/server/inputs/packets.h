#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

/// Builders of datagrams. They follow Art-Net 4, ANSI E1.31-2018 and the DDP specification, and
/// share no code with the parsers.
namespace dotlight::test {

using Payload = std::vector<std::uint8_t>;

inline std::uint8_t High(std::size_t value) { return static_cast<std::uint8_t>(value >> 8); }
inline std::uint8_t Low(std::size_t value) { return static_cast<std::uint8_t>(value); }

inline Payload Join(std::initializer_list<Payload> pieces) {
  Payload whole;
  for (const Payload& piece : pieces) whole.insert(whole.end(), piece.begin(), piece.end());
  return whole;
}

/// Parses pairs of hexadecimal digits, and ignores spaces.
inline Payload Hex(std::string text) {
  std::erase(text, ' ');
  Payload bytes;
  for (std::size_t i = 0; i < text.size(); i += 2)
    bytes.push_back(Low(std::stoul(text.substr(i, 2), nullptr, 16)));
  return bytes;
}

inline Payload Text(std::string_view text, std::size_t size) {
  Payload field(text.begin(), text.end());
  field.resize(size);
  return field;
}

/// Returns the datagram with one byte replaced.
inline Payload With(Payload datagram, std::size_t offset, std::uint8_t value) {
  datagram.at(offset) = value;
  return datagram;
}

inline Payload ArtNet(std::uint8_t opcode, const Payload& rest) {
  return Join({Text("Art-Net", 8), {0, opcode, 0, 14}, rest});
}

inline Payload ArtDmx(unsigned universe, const Payload& levels, std::uint8_t sequence = 0,
                      std::uint8_t physical = 0) {
  return ArtNet(0x50, Join({{sequence, physical, Low(universe), High(universe), High(levels.size()),
                             Low(levels.size())},
                            levels}));
}

inline Payload ArtSync() { return ArtNet(0x52, {0, 0}); }
inline Payload ArtPoll(std::uint8_t flags = 0) { return ArtNet(0x20, {flags, 0}); }

inline Payload ArtAddress(std::uint8_t command, std::uint8_t bind_index = 1,
                          std::string_view short_name = "", std::string_view long_name = "") {
  return ArtNet(0x60, Join({{0x7F, bind_index},
                            Text(short_name, 18),
                            Text(long_name, 64),
                            Payload(9, 0x7F),
                            {255, command}}));
}

struct SacnFields {
  std::uint8_t sequence = 0;
  std::uint8_t priority = 100;
  std::uint8_t options = 0;
  std::uint8_t start_code = 0;
  std::uint8_t cid = 1;
  unsigned sync = 0;
  std::string_view name = "desk";
};

/// Returns `content` with the flags and length that begin an sACN protocol data unit.
inline Payload Pdu(const Payload& content) {
  return Join({{High(0x7002 + content.size()), Low(2 + content.size())}, content});
}

inline Payload Sacn(std::uint8_t root, std::uint8_t cid, std::uint8_t vector,
                    const Payload& framing) {
  return Join(
      {{0x00, 0x10, 0x00, 0x00},
       Text("ASC-E1.17", 12),
       Pdu(Join({{0, 0, 0, root}, Payload(16, cid), Pdu(Join({{0, 0, 0, vector}, framing}))}))});
}

inline Payload SacnData(unsigned universe, const Payload& slots, SacnFields fields = {}) {
  const std::size_t count = slots.size() + 1;
  return Sacn(4, fields.cid, 2,
              Join({Text(fields.name, 64),
                    {fields.priority, High(fields.sync), Low(fields.sync), fields.sequence,
                     fields.options, High(universe), Low(universe)},
                    Pdu(Join({{0x02, 0xA1, 0, 0, 0, 1, High(count), Low(count), fields.start_code},
                              slots}))}));
}

inline Payload SacnDraft(unsigned universe, const Payload& slots, std::uint8_t priority = 0) {
  return Sacn(
      3, 9, 2,
      Join({Text("old desk", 32),
            {priority, 0, High(universe), Low(universe)},
            Pdu(Join({{0x02, 0xA1, 0, 0, 0, 1, High(slots.size()), Low(slots.size())}, slots}))}));
}

inline Payload SacnSync(unsigned address, std::uint8_t sequence, std::uint8_t cid = 1) {
  return Sacn(8, cid, 1, {sequence, High(address), Low(address), 0, 0});
}

inline Payload Ddp(std::uint32_t offset, const Payload& data, bool push = true,
                   std::uint8_t type = 0) {
  return Join({{Low(push ? 0x41 : 0x40), 1, type, 1, Low(offset >> 24), Low(offset >> 16),
                High(offset), Low(offset), High(data.size()), Low(data.size())},
               data});
}

}  // namespace dotlight::test
