#pragma once

#include <compare>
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
  LocalEndpoint local{};  ///< The MAC address, and for IPv4 also the address and the netmask.
  bool connected = true;  ///< False while its cable is unplugged.
};

/// Returns the addresses of all interfaces that are up. Throws `std::system_error`.
std::vector<Interface> ListInterfaces();

/// What one socket is bound to. A socket that is bound to a multicast address also joins that
/// group.
struct Binding {
  IpAddress address;
  unsigned device = 0;  ///< The index of the only interface that it receives on, or 0 for all.

  auto operator<=>(const Binding&) const = default;
};

/// Returns the bindings that are needed to receive all of `listen_spec` on the selected interfaces.
/// `listen` selects the interface that has this address, or all interfaces if it is 0.0.0.0. Only
/// in that case is a socket bound to every address. A socket that is bound to one address receives
/// neither broadcast nor multicast, so those get their own sockets. Each socket joins only one
/// group, so the kernel's limit on groups per socket is never reached.
std::set<Binding> BindingsFor(const ListenSpec& listen_spec, const Ipv4Address& listen,
                              const std::vector<Interface>& interfaces);

/// Returns whether `listen` is 0.0.0.0 or an address of one of the interfaces.
bool HasAddress(const std::vector<Interface>& interfaces, const Ipv4Address& listen);

/// Returns the local endpoint at which a datagram arrived, given the index of its interface and the
/// address that a reply would come from.
LocalEndpoint FindLocalEndpoint(const std::vector<Interface>& interfaces, unsigned index,
                                const Ipv4Address& address);

}  // namespace dotlight::inputs
