#pragma once

#include <cstdint>
#include <vector>

/// Datagrams laid out by hand from Art-Net 4 and ANSI E1.31-2018.
namespace dotlight::test {

using Datagram = std::vector<std::uint8_t>;

inline std::uint8_t High(std::size_t value) { return static_cast<std::uint8_t>(value >> 8); }
inline std::uint8_t Low(std::size_t value) { return static_cast<std::uint8_t>(value); }

inline Datagram ArtDmx(unsigned universe, const Datagram& levels, std::uint8_t sequence = 0) {
  Datagram datagram{'A',
                    'r',
                    't',
                    '-',
                    'N',
                    'e',
                    't',
                    0,
                    0x00,
                    0x50,
                    0,
                    14,
                    sequence,
                    0,
                    Low(universe),
                    High(universe),
                    High(levels.size()),
                    Low(levels.size())};
  datagram.insert(datagram.end(), levels.begin(), levels.end());
  return datagram;
}

struct SacnFields {
  std::uint8_t sequence = 0;
  std::uint8_t priority = 100;
  std::uint8_t options = 0;
  std::uint8_t start_code = 0;
  std::uint8_t cid = 1;
};

inline Datagram SacnData(unsigned universe, const Datagram& levels, SacnFields fields = {}) {
  Datagram datagram;
  const auto add = [&](const Datagram& bytes) {
    datagram.insert(datagram.end(), bytes.begin(), bytes.end());
  };
  const auto add_length = [&] {
    const std::size_t flags_and_length = 0x7000 + 126 + levels.size() - datagram.size();
    add({High(flags_and_length), Low(flags_and_length)});
  };
  add({0x00, 0x10, 0x00, 0x00, 'A', 'S', 'C', '-', 'E', '1', '.', '1', '7', 0, 0, 0});
  add_length();
  add({0, 0, 0, 4});
  add(Datagram(16, fields.cid));
  add_length();
  add({0, 0, 0, 2});
  add(Datagram(64, 0));
  add({fields.priority, 0, 0, fields.sequence, fields.options, High(universe), Low(universe)});
  add_length();
  add({0x02, 0xA1, 0, 0, 0, 1, High(levels.size() + 1), Low(levels.size() + 1), fields.start_code});
  add(levels);
  return datagram;
}

}  // namespace dotlight::test
