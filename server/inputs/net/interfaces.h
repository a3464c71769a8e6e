#pragma once

#include <compare>
#include <cstdint>
#include <set>
#include <vector>

#include "base/ip_address.h"
#include "server/inputs/input.h"

namespace dotlight::inputs {

/// One address of a network interface that is up.
struct Interface {
  unsigned index = 0;
  bool loopback = false;
  IpAddress address;
  LocalEndpoint local{};  ///< Its MAC address, and for IPv4 the rest.
  bool connected = true;  ///< False while its cable is out.
};

/// Throws `std::system_error`.
std::vector<Interface> ListInterfaces();

/// What one socket is bound to. At a multicast address, it also joins that group.
struct Binding {
  IpAddress address;
  unsigned device = 0;  ///< The index of the only interface that it hears; 0 for all.

  auto operator<=>(const Binding&) const = default;
};

/// The sockets that hear all of `listen_spec` on the interfaces that `listen` selects: the one that
/// has it, or for 0.0.0.0 all. None is bound to every address unless `listen` is. A socket bound to
/// one address hears neither broadcast nor multicast, so those get sockets of their own; and as
/// each joins one group, no limit on the joins of a socket is ever met.
std::set<Binding> BindingsFor(const ListenSpec& listen_spec, const Ipv4Address& listen,
                              const std::vector<Interface>& interfaces);

bool HasAddress(const std::vector<Interface>& interfaces, const Ipv4Address& listen);

/// What a datagram came in by, given its interface and the address that a reply would come from.
LocalEndpoint FindLocalEndpoint(const std::vector<Interface>& interfaces, unsigned index,
                                const Ipv4Address& address);

}  // namespace dotlight::inputs
