#pragma once

#include <cstdint>
#include <istream>
#include <map>
#include <optional>

namespace dotlight::frame {

/// Finds the core on which the kernel handles most of the packets that arrive. An unconnected UDP
/// socket cannot tell that, so it is taken from the kernel's count for each core.
class PacketCore {
 public:
  static constexpr const char* kCountsPath = "/proc/self/net/softnet_stat";

  /// Takes the text of `kCountsPath`, and returns the core whose count has grown most since the
  /// last call. Returns nothing at the first call, and if no count has grown.
  std::optional<int> Update(std::istream& counts);

 private:
  std::map<int, std::uint32_t> counts_;
};

}  // namespace dotlight::frame
