#include "server/frame/packet_core.h"

#include <array>
#include <sstream>
#include <string>
#include <utility>

namespace dotlight::frame {

// Each line has hexadecimal numbers. The first is the count of packets. Since Linux 5.10, the
// thirteenth is the core.
std::optional<int> PacketCore::Update(std::istream& counts) {
  std::optional<int> busiest;
  std::uint32_t most = 0;
  for (std::string line; std::getline(counts, line);) {
    std::istringstream numbers(line);
    std::array<std::uint32_t, 13> columns{};
    for (std::uint32_t& column : columns) numbers >> std::hex >> column;
    if (!numbers) continue;
    const auto core = static_cast<int>(columns.back());
    std::uint32_t& count = counts_.try_emplace(core, columns.front()).first->second;
    // The kernel's count wraps around, and so does this subtraction.
    const std::uint32_t grown = columns.front() - std::exchange(count, columns.front());
    if (grown <= most) continue;
    most = grown;
    busiest = core;
  }
  return busiest;
}

}  // namespace dotlight::frame
