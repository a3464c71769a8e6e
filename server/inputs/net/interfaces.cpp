#include "server/inputs/net/interfaces.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <netpacket/packet.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <map>
#include <memory>
#include <string>
#include <system_error>

namespace dotlight::inputs {
namespace {

Ipv4Address Ipv4Of(const sockaddr* address) {
  return std::bit_cast<Ipv4Address>(reinterpret_cast<const sockaddr_in*>(address)->sin_addr);
}

/// Returns whether `listen` selects an interface. Loopback has every address of its subnet.
bool Selects(const Ipv4Address& listen, const Interface& interface) {
  return listen == kAnyAddress || interface.address == IpAddress::FromV4(listen) ||
         (interface.loopback && IsLoopback(listen));
}

void AddBindings(const ListenSpec& listen_spec, const Ipv4Address& listen,
                 const Interface& interface, std::set<Binding>& bindings) {
  const bool v4 = interface.address.is_v4();
  for (const IpAddress& group : listen_spec.groups) {
    if (group.is_v4() == v4) bindings.insert({group, interface.index});
  }
  if (listen == kAnyAddress) return;
  if (!v4 && listen_spec.ipv6) bindings.insert({interface.address, interface.index});
  if (!v4 || !listen_spec.broadcast) return;
  for (const Ipv4Address& address :
       {interface.local.broadcast(), Ipv4Address{255, 255, 255, 255}}) {
    // A subnet of one address has no broadcast.
    if (address != interface.local.address)
      bindings.insert({IpAddress::FromV4(address), interface.index});
  }
}

}  // namespace

std::vector<Interface> ListInterfaces() {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot list network interfaces");
  }
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> list(first, freeifaddrs);

  std::vector<Interface> found;
  std::map<std::string, Interface> links;  // The system lists all links before any address.
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || (entry->ifa_flags & IFF_UP) == 0) continue;
    // An additional address may have a label, as in eth0:1.
    const std::string label = entry->ifa_name;
    const std::string name = label.substr(0, label.find(':'));
    Interface& link = links[name];
    if (link.index == 0)
      link = {if_nametoindex(name.c_str()), (entry->ifa_flags & IFF_LOOPBACK) != 0, {}};
    link.connected = (entry->ifa_flags & IFF_RUNNING) != 0;

    if (entry->ifa_addr->sa_family == AF_PACKET) {
      std::copy_n(reinterpret_cast<const sockaddr_ll*>(entry->ifa_addr)->sll_addr, 6,
                  link.local.mac.begin());
    } else if (entry->ifa_addr->sa_family == AF_INET) {
      Interface& interface = found.emplace_back(link);
      interface.local.address = Ipv4Of(entry->ifa_addr);
      interface.local.netmask = Ipv4Of(entry->ifa_netmask);
      interface.address = IpAddress::FromV4(interface.local.address);
    } else if (entry->ifa_addr->sa_family == AF_INET6) {
      found.emplace_back(link).address = std::bit_cast<IpAddress>(
          reinterpret_cast<const sockaddr_in6*>(entry->ifa_addr)->sin6_addr);
    }
  }
  return found;
}

std::set<Binding> BindingsFor(const ListenSpec& listen_spec, const Ipv4Address& listen,
                              const std::vector<Interface>& interfaces) {
  std::set<Binding> bindings{{IpAddress::FromV4(listen)}};
  for (const Interface& interface : interfaces) {
    const bool selected = std::ranges::any_of(interfaces, [&](const Interface& sibling) {
      return sibling.index == interface.index && Selects(listen, sibling);
    });
    const bool v4 = interface.address.is_v4();
    if (v4 ? Selects(listen, interface) : selected)
      AddBindings(listen_spec, listen, interface, bindings);
    if (!v4 && listen_spec.ipv6 && listen == kAnyAddress) bindings.insert({IpAddress()});
  }
  return bindings;
}

bool HasAddress(const std::vector<Interface>& interfaces, const Ipv4Address& listen) {
  return listen == kAnyAddress || std::ranges::any_of(interfaces, [&](const Interface& each) {
           return Selects(listen, each);
         });
}

LocalEndpoint FindLocalEndpoint(const std::vector<Interface>& interfaces, unsigned index,
                                const Ipv4Address& address) {
  LocalEndpoint local;
  for (const Interface& interface : interfaces) {
    if (interface.local.address == address) return interface.local;
    if (interface.index == index && interface.address.is_v4()) local = interface.local;
  }
  local.address = address;
  return local;
}

}  // namespace dotlight::inputs
