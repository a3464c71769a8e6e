#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/inputs/artnet/packets.h"

namespace dotlight::inputs::artnet {

/// The saved settings that consoles have made with ArtAddress. A setting that is absent here
/// follows the configuration.
struct RemoteSettings {
  std::string short_name;  ///< Both names are printable ASCII.
  std::string long_name;
  std::map<unsigned, bool> ltp;  ///< Whether the merge is LTP, for each universe that was set.
  std::optional<Failsafe> failsafe;

  bool operator==(const RemoteSettings&) const = default;
};

}  // namespace dotlight::inputs::artnet
