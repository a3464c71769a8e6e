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

  bool operator==(const Advertisement&) const = default;
};

/// The services that this daemon publishes.
struct Services {
  struct Wled {
    Ipv4Address address{};
    std::uint16_t port = 0;
    std::string mac{};

    bool operator==(const Wled&) const = default;
  };

  std::string name;
  std::optional<Advertisement> api;
  std::optional<Wled> wled;

  /// Leaves out a service that is only on loopback, and all if mDNS is off. The caller must fill in
  /// WLED's MAC address.
  static Services Of(const config::Config& config);

  bool operator==(const Services&) const = default;
};

/// Starts a thread that keeps the services published whenever Avahi runs, until the thread is
/// destroyed.
std::jthread Advertise(Services services, Clock& clock);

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
