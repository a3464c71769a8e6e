#include "server/inputs/interfaces.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <memory>
#include <system_error>

namespace dotlight::inputs {
namespace {

std::uint32_t Bits(const sockaddr* address) {
  return reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr;
}

}  // namespace

std::vector<Interface> InterfacesFor(const config::Ipv4Address& listen) {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot list network interfaces");
  }
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> list(first, freeifaddrs);

  std::vector<Interface> found;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET) continue;
    const std::uint32_t address = Bits(entry->ifa_addr);
    const std::uint32_t mask = Bits(entry->ifa_netmask);
    // Loopback has every address of its subnet.
    const std::uint32_t compared = (entry->ifa_flags & IFF_LOOPBACK) != 0 ? mask : ~0U;
    const bool has_it = ((address ^ std::bit_cast<std::uint32_t>(listen)) & compared) == 0;

    // A further address may carry a label, as in eth0:1.
    const std::string label = entry->ifa_name;
    const std::string name = label.substr(0, label.find(':'));
    if ((has_it || listen == kAnyAddress) &&
        std::ranges::count(found, name, &Interface::name) == 0) {
      found.push_back({name, if_nametoindex(name.c_str()),
                       std::bit_cast<config::Ipv4Address>(address | ~mask)});
    }
  }
  return found;
}

}  // namespace dotlight::inputs
