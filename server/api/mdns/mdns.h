#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "base/clock.h"
#include "config/config.h"

/// Service discovery (DNS-SD) through the host's Avahi daemon.
namespace dotlight::api {

/// The details that one daemon advertises about itself.
struct Advertisement {
  std::string name;
  Ipv4Address address{};  ///< In this daemon's own advertisement, 0.0.0.0 stands for all addresses.
  std::uint16_t http_port = 0;
  std::uint16_t grpc_port = 0;
  bool tls = false;

  /// Returns this daemon's advertisement, or nothing if mDNS is off or the API is only on loopback.
  static std::optional<Advertisement> Of(const config::Config& config);

  bool operator==(const Advertisement&) const = default;
};

/// Starts a thread that keeps the advertisement published whenever Avahi runs, until the thread is
/// destroyed.
std::jthread Advertise(Advertisement advertisement, Clock& clock);

struct DiscoveredDaemon {
  Advertisement advertisement;
  /// The host name, such as lamp.local. Like the advertised name, it is untrusted text from the
  /// network.
  std::string host;
};

/// Returns the daemons that are found within `time`. Throws a `std::runtime_error` with a message
/// for the user if Avahi is not running.
std::vector<DiscoveredDaemon> Discover(Duration time);

}  // namespace dotlight::api
