#include "server/api/mqtt/discovery.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "server/api/json.h"

namespace dotlight::api::mqtt {
namespace {

struct Sensor {
  const char* key;  ///< The sensor's key in the JSON of its topic.
  const char* topic;
  const char* name;
  const char* traits;
};

constexpr auto kSensors = std::to_array<Sensor>({
    {"led_faults", "health", "LED faults",
     R"("icon":"mdi:led-off","entity_category":"diagnostic")"},
    {"chips_offline", "health", "Chips offline",
     R"("icon":"mdi:chip","entity_category":"diagnostic")"},
    {"current_ma", "power", "LED current",
     R"("device_class":"current","unit_of_measurement":"mA")"},
    {"power_w", "power", "LED power", R"("device_class":"power","unit_of_measurement":"W")"},
});

}  // namespace

std::vector<Message> Discovery(const config::Mqtt& settings, const v1::GetStatusResponse& status,
                               const Catalog& catalog) {
  if (settings.discovery_prefix.empty()) return {};
  const std::string device = "dotlight_" + settings.id;
  const auto entity = [&](const char* component, const std::string& id, const char* topic,
                          const std::string& fields) {
    return Message{
        fmt::format("{}/{}/{}/config", settings.discovery_prefix, component, id),
        fmt::format(
            R"({{{},"unique_id":"{}","state_topic":{},"availability_topic":{},"device":)"
            R"({{"identifiers":["{}"],"name":{},"manufacturer":"Dotlight","sw_version":"{}"}}}})",
            fields, id, JsonString(settings.Topic(topic)),
            JsonString(settings.Topic("availability")), device, JsonString(status.name()),
            status.version()),
        /*retained=*/true};
  };

  std::vector<std::string> effects = catalog.Names();
  std::ranges::transform(effects, effects.begin(), JsonString);
  // The light has no name of its own, so Home Assistant uses the name of its device.
  std::vector messages{entity(
      "light", device, "state",
      fmt::format(
          R"("name":null,"schema":"json","command_topic":{},"brightness":true,)"
          R"("supported_color_modes":["color_temp","rgb"],"min_mireds":100,"max_mireds":555,)"
          R"("flash":false,"effect":true,)"
          R"("effect_list":[{}])",
          JsonString(settings.Topic("set")), fmt::join(effects, ",")))};
  for (const auto& [key, topic, name, traits] : kSensors) {
    Message& sensor = messages.emplace_back(entity(
        "sensor", device + "_" + key, topic,
        fmt::format(
            R"("name":"{}",{},"state_class":"measurement","value_template":"{{{{ value_json.{} }}}}")",
            name, traits, key)));
    // The power is unknown without a supply voltage. An empty payload removes the sensor.
    if (std::string_view(key) == "power_w" && status.supply_v() == 0) sensor.payload.clear();
  }
  return messages;
}

std::string HealthPayload(const v1::GetStatusResponse& status) {
  int faults = 0;
  int offline = 0;
  for (const v1::ChipStatus& chip : status.chips()) {
    faults += chip.faults_size();
    offline += chip.state() == v1::CHIP_STATE_OFFLINE ? 1 : 0;
  }
  const std::string dark =
      status.dark_reason().empty() ? "" : R"(,"dark_reason":)" + JsonString(status.dark_reason());
  return fmt::format(R"({{"led_faults":{},"chips_offline":{}{}}})", faults, offline, dark);
}

std::string PowerPayload(const v1::GetStatusResponse& status) {
  const double milliamps = status.power().current_ma();
  const std::string watts =
      fmt::format(R"(,"power_w":{:.2f})", status.supply_v() * milliamps / 1000);
  return fmt::format(R"({{"current_ma":{:.0f}{}}})", milliamps,
                     status.supply_v() == 0 ? "" : watts);
}

}  // namespace dotlight::api::mqtt
