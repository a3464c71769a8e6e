#include "config/yaml/read_network.h"

#include <fmt/core.h>

#include "base/text.h"

namespace dotlight::config {
namespace {

constexpr std::size_t kMaxNames = 64;
constexpr std::string_view kHostCharacters = "abcdefghijklmnopqrstuvwxyz0123456789.-_";

std::optional<Ipv4Address> ReadListen(const YamlValue& value) {
  const auto text = value.Text();
  const auto address = text ? ParseAddress(*text) : std::nullopt;
  if (text && !address) {
    value.Error(fmt::format(
        "'listen' must be an IPv4 address such as 127.0.0.1 or 0.0.0.0, but is {}", Quote(*text)));
  }
  return address;
}

std::vector<std::string> ReadHosts(const YamlValue& list) {
  std::vector<std::string> hosts;
  for (const YamlValue& value : list.OneOrList(kMaxNames)) {
    const std::string host = Lowercase(value.Text().value_or(""));
    if (host.find_first_not_of(kHostCharacters) != std::string::npos) {
      value.Error(fmt::format("a host is a name such as lamp.example.org, with no port, but is {}",
                              Quote(host)));
    }
    hosts.push_back(host);
  }
  return hosts;
}

/// Reads the allowed origins in the form that browsers send: with no path and no default port.
std::vector<std::string> ReadOrigins(const YamlValue& list) {
  std::vector<std::string> origins;
  for (const YamlValue& value : list.OneOrList(kMaxNames)) {
    const auto text = value.Text();
    if (!text) continue;
    std::string origin = Lowercase(*text);
    if (origin.ends_with('/')) origin.pop_back();
    const bool secure = origin.starts_with("https://");
    if ((!secure && !origin.starts_with("http://")) ||
        origin.find_first_not_of(std::string(kHostCharacters) + ":[]", secure ? 8 : 7) !=
            std::string::npos) {
      value.Error(fmt::format("an origin is like http://localhost:3000, with no path, but is {}",
                              Quote(*text)));
    }
    if (origin.ends_with(secure ? ":443" : ":80")) origin.erase(origin.rfind(':'));
    origins.push_back(origin);
  }
  return origins;
}

}  // namespace

void ReadNetwork(const YamlMapping& root, NamedFiles& files, Config& config) {
  config.listen = ReadListen(root["listen"]).value_or(config.listen);

  const YamlMapping section =
      root["api"].Keys({"listen", "http_port", "grpc_port", "trust_loopback", "hosts", "origins",
                        "tls", "idle_timeout_s", "mdns", "editable"});
  Api& api = config.api;
  api.listen = ReadListen(section["listen"]);
  api.http_port = section["http_port"].Integer<std::uint16_t>(1, 65'535).value_or(api.http_port);
  api.grpc_port = section["grpc_port"].Integer<std::uint16_t>(1, 65'535).value_or(api.grpc_port);
  if (api.http_port == api.grpc_port) {
    root["api"].Error(fmt::format("'http_port' and 'grpc_port' are both {}", api.http_port));
  }
  api.trust_loopback = section["trust_loopback"].Flag().value_or(api.trust_loopback);
  api.mdns = section["mdns"].Flag().value_or(api.mdns);
  api.editable = section["editable"].Flag().value_or(api.editable);
  api.hosts = ReadHosts(section["hosts"]);
  api.origins = ReadOrigins(section["origins"]);
  api.idle_timeout = section["idle_timeout_s"].Time(1, 3600).value_or(api.idle_timeout);
  if (section["tls"]) {
    const YamlMapping tls = section["tls"].Keys({"certificate", "key"});
    const auto file = [&](const char* key) {
      return files.PathOf(tls.Required(key, "a file in PEM"), key).value_or("");
    };
    api.tls = {file("certificate"), file("key")};
  }
}

}  // namespace dotlight::config
