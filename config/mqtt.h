#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace dotlight::config {

/// Files in PEM. Each may be empty: for the system's authorities, and for no client certificate.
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
  std::string discovery_prefix = "homeassistant";  ///< Empty for no discovery.

  /// One of this light's own, such as "state".
  [[nodiscard]] std::string Topic(const std::string& leaf) const {
    return prefix + "/" + id + "/" + leaf;
  }
  [[nodiscard]] std::string GroupTopic(const std::string& group) const {
    return prefix + "/groups/" + group + "/set";
  }

  bool operator==(const Mqtt&) const = default;
};

}  // namespace dotlight::config
