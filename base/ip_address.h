#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace dotlight {

using Ipv4Address = std::array<std::uint8_t, 4>;

inline constexpr Ipv4Address kAnyAddress{0, 0, 0, 0};

constexpr bool IsLoopback(const Ipv4Address& address) { return address[0] == 127; }

/// Parses a `listen` address, which is dotted decimal or "localhost". "::" and "::1" are read as
/// 0.0.0.0 and 127.0.0.1.
std::optional<Ipv4Address> ParseAddress(const std::string& text);
std::string FormatAddress(const Ipv4Address& address);

/// An IPv4 or IPv6 address. An IPv4 address is stored in IPv4-mapped form, in the last four bytes.
struct IpAddress {
  std::array<std::uint8_t, 16> bytes{};

  static constexpr IpAddress FromV4(const Ipv4Address& v4) {
    return {{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, v4[0], v4[1], v4[2], v4[3]}};
  }
  [[nodiscard]] constexpr Ipv4Address v4() const {
    return {bytes[12], bytes[13], bytes[14], bytes[15]};
  }
  [[nodiscard]] constexpr bool is_v4() const { return *this == FromV4(v4()); }

  auto operator<=>(const IpAddress&) const = default;
};

std::string FormatAddress(const IpAddress& address);

struct Subnet {
  IpAddress address;
  /// The prefix length within `address.bytes`. For IPv4, this is 96 more than the written length.
  std::size_t bits = 128;

  [[nodiscard]] bool Contains(const IpAddress& other) const;

  bool operator==(const Subnet&) const = default;
};

/// Returns whether a list of subnets has the address. An empty list allows every address.
bool Allows(std::span<const Subnet> allowed, const IpAddress& address);

/// Parses an IPv4 or IPv6 address, with an optional prefix length as in 10.0.0.0/8.
std::optional<Subnet> ParseSubnet(const std::string& text);

}  // namespace dotlight
