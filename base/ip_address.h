#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace dotlight {

using Ipv4Address = std::array<std::uint8_t, 4>;

inline constexpr Ipv4Address kAnyAddress{0, 0, 0, 0};

constexpr bool IsLoopback(const Ipv4Address& address) { return address[0] == 127; }

/// For `listen`: dotted decimal or "localhost". "::" and "::1" stand for their IPv4 likes.
std::optional<Ipv4Address> ParseAddress(const std::string& text);
std::string FormatAddress(const Ipv4Address& address);

/// An address of either version. One of IPv4 is held as IPv6 maps it, in the last four bytes.
struct IpAddress {
  std::array<std::uint8_t, 16> bytes{};

  static constexpr IpAddress Of(const Ipv4Address& v4) {
    return {{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, v4[0], v4[1], v4[2], v4[3]}};
  }
  [[nodiscard]] constexpr Ipv4Address v4() const {
    return {bytes[12], bytes[13], bytes[14], bytes[15]};
  }
  [[nodiscard]] constexpr bool is_v4() const { return *this == Of(v4()); }

  auto operator<=>(const IpAddress&) const = default;
};

std::string FormatAddress(const IpAddress& address);

struct Subnet {
  IpAddress address;
  std::size_t bits = 128;  ///< Of `address.bytes`, so 96 more than an IPv4 prefix says.

  [[nodiscard]] bool Contains(const IpAddress& other) const;

  bool operator==(const Subnet&) const = default;
};

/// An address of either version, with or without a prefix length as in 10.0.0.0/8.
std::optional<Subnet> ParseSubnet(const std::string& text);

}  // namespace dotlight
