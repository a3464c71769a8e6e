#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "base/clock.h"
#include "config/config.h"

/// DNS-SD, through the host's Avahi daemon.
namespace dotlight::api {

/// What one daemon says of itself.
struct Advertisement {
  std::string name;
  Ipv4Address address{};  ///< In one's own, 0.0.0.0 stands for all.
  std::uint16_t http_port = 0;
  std::uint16_t grpc_port = 0;
  bool tls = false;

  /// Nothing for an API that keeps to loopback, or is not to be found.
  static std::optional<Advertisement> Of(const config::Config& config);

  bool operator==(const Advertisement&) const = default;
};

/// Keeps it published whenever Avahi runs, until the thread is destroyed.
std::jthread Advertise(Advertisement advertisement, Clock& clock);

struct Found {
  Advertisement advertisement;
  std::string host;  ///< Such as lamp.local. Like the name, it is whatever a stranger says.
};

/// Listens for `time`. Throws a `std::runtime_error` fit for the user if Avahi does not run.
std::vector<Found> Discover(Duration time);

}  // namespace dotlight::api
