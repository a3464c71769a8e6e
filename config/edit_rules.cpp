#include "config/edit_rules.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <tuple>

#include "base/text.h"

namespace dotlight::config {
namespace {

/// Returns the devices of a configuration, each with how the name of its kind of node begins.
std::set<std::pair<std::string, std::string_view>> DevicesOf(const Config& config) {
  std::set<std::pair<std::string, std::string_view>> devices;
  for (const Bus& bus : config.buses) {
    for (const Chip& chip : bus.chips)
      devices.emplace(bus.Node(chip), bus.type == hal::BusType::kSpi ? "/dev/spidev" : "/dev/i2c-");
  }
  // A GPIO chip without a slash is a name or a label, which is looked for among the GPIO nodes.
  for (const auto& line : {config.vsync, config.enable}) {
    if (line && line->chip.find('/') != std::string::npos)
      devices.emplace(line->chip, "/dev/gpiochip");
  }
  return devices;
}

Api EffectiveApi(const Config& config) {
  Api api = config.api;
  api.listen = config.api_address();
  return api;
}

/// Returns whether a secret of the old broker's would be sent to another one, or less safely.
bool ExposesSecret(const Config& before, const Config& after, bool new_password) {
  if (!after.mqtt) return false;
  const Mqtt& next = *after.mqtt;
  const bool has_secret =
      (!next.password.empty() && !new_password) || (next.tls && !next.tls->key.empty());
  const auto broker = [](const Mqtt& mqtt) { return std::tie(mqtt.host, mqtt.port, mqtt.tls); };
  return has_secret && (!before.mqtt || broker(*before.mqtt) != broker(next));
}

/// Returns whether an ALSA name is a plain one, or names a sound card. Other names can make ALSA
/// write files or run programs.
bool IsPlainSoundDevice(const std::string& name) {
  const std::size_t colon = name.find(':');
  const std::set<std::string> kinds{"default", "dsnoop", "hw", "plughw", "sysdefault"};
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-=,:").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  return std::ranges::all_of(name, plain) &&
         (colon == std::string::npos ||
          (colon == name.rfind(':') && kinds.contains(name.substr(0, colon))));
}

bool ChipRaisesCurrent(const Chip& before, const Chip& after) {
  // The same setting gives another current on another part.
  if (before.settings->part_name != after.settings->part_name ||
      after.budget_ma > before.budget_ma || before.settings->lines != after.settings->lines ||
      before.limits_ua.size() != after.limits_ua.size())
    return true;
  for (std::size_t dot = 0; dot < after.settings->dot_count(); ++dot) {
    if (after.limits_ua[dot] > before.limits_ua[dot]) return true;
  }
  return false;
}

}  // namespace

std::vector<std::string> ForbiddenChanges(const Config& before, const Config& after,
                                          bool new_password) {
  std::vector<std::string> messages;
  if (EffectiveApi(before) != EffectiveApi(after)) {
    messages.push_back(
        fmt::format("an edit through the API cannot change 'api', or the API's address; to change "
                    "'listen' for the "
                    "inputs alone, add 'listen: {}' under 'api'",
                    FormatAddress(before.api_address())));
  }
  const auto known = DevicesOf(before);
  for (const auto& [device, start] : DevicesOf(after)) {
    const bool usual = device.starts_with(start) && device.size() > start.size() &&
                       device.find_first_not_of("0123456789.", start.size()) == std::string::npos;
    if (!usual && !known.contains({device, start}))
      messages.push_back(
          fmt::format("an edit through the API cannot name the device {}; it must be like {}0",
                      Quote(device), start));
  }
  if (after.sound && !IsPlainSoundDevice(after.sound->device) &&
      (!before.sound || before.sound->device != after.sound->device))
    messages.push_back(
        fmt::format("an edit through the API cannot name the sound device {}; it must be like "
                    "default or plughw:1",
                    Quote(after.sound->device)));
  if (ExposesSecret(before, after, new_password))
    messages.emplace_back(
        "the MQTT password or key is not sent to another broker; give the password again, or "
        "change this on the host");
  return messages;
}

bool RaisesCurrent(const Config& before, const Config& after) {
  std::map<std::pair<std::string, unsigned>, const Chip*> old_chips;
  for (const Bus& bus : before.buses) {
    for (const Chip& chip : bus.chips) old_chips[{bus.Node(chip), bus.Address(chip)}] = &chip;
  }
  for (const Bus& bus : after.buses) {
    for (const Chip& chip : bus.chips) {
      const Chip* old = old_chips[{bus.Node(chip), bus.Address(chip)}];
      if (old == nullptr || ChipRaisesCurrent(*old, chip)) return true;
    }
  }
  return after.budget_ma > before.budget_ma;
}

}  // namespace dotlight::config
