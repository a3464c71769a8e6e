#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/inputs/artnet/packets.h"
#include "server/inputs/rdm/device.h"

namespace dotlight::inputs::artnet {

/// The saved settings that consoles have made with ArtAddress and RDM. A setting that is absent
/// here follows the configuration.
struct RemoteSettings {
  std::string short_name;  ///< Both names are printable ASCII.
  std::string long_name;
  std::map<unsigned, bool> ltp;  ///< Whether the merge is LTP, for each universe that was set.
  std::optional<Failsafe> failsafe;
  rdm::Settings rdm{};

  bool operator==(const RemoteSettings&) const = default;
};

}  // namespace dotlight::inputs::artnet
