#include "config/yaml/read_mqtt.h"

#include <unistd.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "base/text_file.h"
#include "config/yaml/secrets.h"

namespace dotlight::config {
namespace {

constexpr std::size_t kMaxGroups = 16;

/// Returns whether Home Assistant allows this character in an id.
bool IsIdCharacter(unsigned char character) {
  return std::isalnum(character) != 0 || character == '_' || character == '-';
}

std::string HostId() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  std::string id(name.data());
  id.erase(std::min(id.find('.'), id.size()));
  std::ranges::replace_if(id, std::not_fn(IsIdCharacter), '-');
  return id.empty() ? "dotlight" : id;
}

std::optional<std::string> ReadId(const YamlValue& value) {
  auto text = value.Text();
  if (text && !std::ranges::all_of(*text, IsIdCharacter))
    value.Error(fmt::format("{} may have only letters, digits, '_' and '-'", Quote(*text)));
  return text;
}

std::optional<std::string> ReadTopicPrefix(const YamlValue& value) {
  auto text = value.Text();
  if (text && (text->find_first_of("+#") != std::string::npos || text->starts_with('$') ||
               text->ends_with('/'))) {
    value.Error(fmt::format("a prefix has no '+' or '#', no '$' first and no '/' last, but is {}",
                            Quote(*text)));
  }
  return text;
}

MqttTls ReadMqttTls(const YamlValue& value, NamedFiles& files) {
  const YamlMapping section = value.Keys({"ca", "certificate", "key"});
  const auto file = [&](const char* key) {
    // The API's own key must not be allowed here, so the use has another name.
    const auto path = files.PathOf(section[key], fmt::format("mqtt.{}", key).c_str());
    if (!path) return std::filesystem::path();
    section[key].Try(
        [&] {
          if (ReadTextFile(*path).find("-----BEGIN") == std::string::npos)
            Refuse("it is not in PEM");
        },
        Quote(path->filename().string()) + ": ");
    return *path;
  };
  MqttTls tls{file("ca"), file("certificate"), file("key")};
  if (tls.certificate.empty() != tls.key.empty())
    value.Error("'certificate' and 'key' go together");
  return tls;
}

void ReadLogin(const YamlMapping& section, NamedFiles& files, Mqtt& mqtt) {
  mqtt.username = section["username"].Text().value_or("");
  mqtt.password = section["password"].Text().value_or("");
  if (const auto path = files.PathOf(section["password_file"], "password_file")) {
    section.Forbid({"password"}, "an 'mqtt' with 'password_file'");
    section["password_file"].Try(
        [&] {
          mqtt.password = ReadTextFile(*path, 4096);
          // Only the lines after the password are removed. Spaces on its own line are part of it.
          const std::size_t end = mqtt.password.find('\n', mqtt.password.find_last_not_of(" \t\n"));
          mqtt.password.erase(std::min(end, mqtt.password.size()));
          if (mqtt.password.empty() || !IsPrintable(mqtt.password))
            Refuse("it must hold one line of UTF-8");
        },
        Quote(path->filename().string()) + ": ");
  }
  if (!mqtt.password.empty()) std::ignore = section.Required("username", "a password needs one");
}

}  // namespace

Mqtt ReadMqtt(const YamlValue& value, NamedFiles& files) {
  const YamlMapping section =
      value.Keys({"host", "port", "username", "password", "password_file", "tls", "id", "prefix",
                  "groups", "discovery", "discovery_prefix"});
  Mqtt mqtt;
  mqtt.host = section.Required("host", "the broker's name or address").Text().value_or("");
  if (mqtt.host.find_first_of("/ ") != std::string::npos ||
      std::ranges::count(mqtt.host, ':') == 1) {
    section["host"].Error(fmt::format(
        "'host' is a name or an address, with no scheme or port, but is {}", Quote(mqtt.host)));
  }
  // The host's name is in the status, so a login before it must go.
  mqtt.host = WithoutLogin(mqtt.host);
  if (section["tls"].is_mapping()) {
    mqtt.tls = ReadMqttTls(section["tls"], files);
  } else if (section["tls"].Flag().value_or(false)) {
    mqtt.tls = MqttTls();
  }
  mqtt.port = section["port"].Integer<std::uint16_t>(1, 65'535).value_or(mqtt.tls ? 8883 : 1883);
  ReadLogin(section, files, mqtt);

  mqtt.id = ReadId(section["id"]).value_or(HostId());
  mqtt.prefix = ReadTopicPrefix(section["prefix"]).value_or(mqtt.prefix);
  for (const YamlValue& group : section["groups"].OneOrList(kMaxGroups))
    mqtt.groups.push_back(ReadId(group).value_or(""));
  mqtt.discovery_prefix =
      ReadTopicPrefix(section["discovery_prefix"]).value_or(mqtt.discovery_prefix);
  if (!section["discovery"].Flag().value_or(true)) mqtt.discovery_prefix.clear();
  return mqtt;
}

}  // namespace dotlight::config
