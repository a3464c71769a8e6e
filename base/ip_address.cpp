#include "base/ip_address.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.h"

namespace dotlight {

std::optional<Ipv4Address> ParseAddress(const std::string& text) {
  if (text == "::") return kAnyAddress;
  const bool loopback = Lowercase(text) == "localhost" || text == "::1";
  Ipv4Address address{};
  if (inet_pton(AF_INET, loopback ? "127.0.0.1" : text.c_str(), address.data()) != 1) {
    return std::nullopt;
  }
  return address;
}

std::string FormatAddress(const Ipv4Address& address) {
  return fmt::format("{}", fmt::join(address, "."));
}

std::string FormatAddress(const IpAddress& address) {
  if (address.is_v4()) return FormatAddress(address.v4());
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET6, address.bytes.data(), text.data(), text.size());
}

bool Subnet::Contains(const IpAddress& other) const {
  for (std::size_t bit = 0; bit < bits; ++bit) {
    if (((address.bytes[bit / 8] ^ other.bytes[bit / 8]) & 0x80 >> bit % 8) != 0) return false;
  }
  return address.is_v4() == other.is_v4();
}

bool Allows(std::span<const Subnet> allowed, const IpAddress& address) {
  return allowed.empty() ||
         std::ranges::any_of(allowed, [&](const Subnet& each) { return each.Contains(address); });
}

std::optional<Subnet> ParseSubnet(const std::string& text) {
  const std::size_t slash = text.find('/');
  const std::string host = text.substr(0, slash);
  Subnet subnet;
  std::size_t width = 128;
  if (Ipv4Address v4{}; inet_pton(AF_INET, host.c_str(), v4.data()) == 1) {
    subnet.address = IpAddress::FromV4(v4);
    width = 32;
  } else if (inet_pton(AF_INET6, host.c_str(), subnet.address.bytes.data()) != 1) {
    return std::nullopt;
  }
  if (slash == std::string::npos) return subnet;

  const auto prefix = ParseInteger<std::size_t>(text.substr(slash + 1));
  if (!prefix || *prefix > width) return std::nullopt;
  subnet.bits = 128 - width + *prefix;
  return subnet;
}

}  // namespace dotlight
