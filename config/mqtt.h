#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace dotlight::config {

/// The PEM files for TLS to the broker. An empty `ca` selects the system's certificate authorities.
/// An empty `certificate` and `key` mean that no client certificate is sent.
struct MqttTls {
  std::filesystem::path ca;
  std::filesystem::path certificate;
  std::filesystem::path key;

  bool operator==(const MqttTls&) const = default;
};

struct Mqtt {
  std::string host;
  std::uint16_t port = 1883;
  std::string username;
  std::string password;
  std::optional<MqttTls> tls;
  std::string id;
  std::string prefix = "dotlight";
  std::vector<std::string> groups;
  std::string discovery_prefix = "homeassistant";  ///< An empty prefix turns discovery off.

  /// Returns this light's topic that ends in `leaf`, such as "state".
  [[nodiscard]] std::string Topic(const std::string& leaf) const {
    return prefix + "/" + id + "/" + leaf;
  }
  [[nodiscard]] std::string GroupTopic(const std::string& group) const {
    return prefix + "/groups/" + group + "/set";
  }

  bool operator==(const Mqtt&) const = default;
};

}  // namespace dotlight::config
