#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/ip_address.h"

namespace dotlight::config {

inline constexpr std::uint16_t kSoundSyncPort = 11988;

/// Where the sound comes from. The initialisers are the documented defaults.
struct Sound {
  std::string device;  ///< The name of an ALSA device, or empty.
  /// Whether WLED's sound packets are used. They are sent if there is a device, and else received.
  bool sync = false;
  bool made_up = false;
  double gate_db = -55;
  Ipv4Address listen{};  ///< A copy of `Config::listen`.
  std::vector<Subnet> allow;

  bool operator==(const Sound&) const = default;
};

}  // namespace dotlight::config
