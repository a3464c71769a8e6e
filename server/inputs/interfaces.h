#pragma once

#include <string>
#include <vector>

#include "config/config.h"

namespace dotlight::inputs {

inline constexpr config::Ipv4Address kAnyAddress{0, 0, 0, 0};

struct Interface {
  std::string name;
  unsigned index = 0;
  config::Ipv4Address broadcast{};  ///< The highest address of its subnet.
};

/// The interface that has `listen`, or for 0.0.0.0 every one that has an IPv4 address.
std::vector<Interface> InterfacesFor(const config::Ipv4Address& listen);

}  // namespace dotlight::inputs
