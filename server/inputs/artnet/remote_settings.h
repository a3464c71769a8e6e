#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/inputs/artnet/packets.h"

namespace dotlight::inputs::artnet {

/// What consoles have set with ArtAddress, and is saved. What is absent follows the configuration.
struct RemoteSettings {
  std::string short_name;  ///< Printable ASCII.
  std::string long_name;
  std::map<unsigned, bool> ltp;  ///< By universe.
  std::optional<Failsafe> failsafe;

  bool operator==(const RemoteSettings&) const = default;
};

}  // namespace dotlight::inputs::artnet
