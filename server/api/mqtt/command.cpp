#include "server/api/mqtt/command.h"

#include <algorithm>
#include <cmath>

#include "config/chip_edits.h"
#include "config/colors.h"
#include "effects/color.h"
#include "server/api/json.h"

namespace dotlight::api::mqtt {
namespace {

using google::protobuf::Struct;
using google::protobuf::Value;

/// Returns a colour as a parameter takes it, or an empty text if it has no keys that are known.
std::string ReadColor(const Value& color) {
  if (color.has_string_value()) {
    config::ParseColor(color.string_value());
    return color.string_value();
  }
  const auto& keys = color.struct_value().fields();
  const auto part = [&](const char* key, double max) {
    const auto found = keys.find(key);
    const Value value = found == keys.end() ? Value() : found->second;
    if (value.has_bool_value() || value.has_list_value() || value.has_struct_value())
      Refuse("color must be a number from 0 to {} in '{}'", max, key);
    const double number = value.has_string_value() ? ParseNumber(value.string_value()).value_or(-1)
                                                   : value.number_value();
    return config::CheckRange("color", number, 0, max) / max;
  };
  effects::Rgb rgb{part("r", 255), part("g", 255), part("b", 255)};
  const bool has_rgb = keys.contains("r") || keys.contains("g") || keys.contains("b");
  if (!has_rgb && keys.contains("h")) {
    rgb = effects::Hsv(part("h", 360), part("s", 100), 1);
  } else if (!has_rgb && (!keys.empty() || !color.has_struct_value())) {
    return {};
  }
  return fmt::format("#{:02x}{:02x}{:02x}", std::lround(255 * rgb.red),
                     std::lround(255 * rgb.green), std::lround(255 * rgb.blue));
}

std::string ReadTemperature(double value) {
  config::CheckRange("color_temp", value, 1, 1e6);
  const double kelvin = value < config::kMinKelvin ? 1e6 / value : value;
  return fmt::format("{:.0f}K", std::clamp(kelvin, config::kMinKelvin, config::kMaxKelvin));
}

// The JSON is first read without a schema, so that the colour and unknown keys can be taken out.
void ReadJson(std::string_view payload, Command& command) {
  auto json = Parse<Struct>(payload);
  const auto* schema = v1::MqttCommand::descriptor();
  Struct known;
  for (const auto& [key, value] : json.fields()) {
    if (value.has_null_value()) continue;
    if (key == "color") {
      command.color = ReadColor(value);
      if (command.color.empty()) command.unknown_keys.push_back(key);
    } else if (schema->FindFieldByName(key) || schema->FindFieldByCamelcaseName(key)) {
      (*known.mutable_fields())[key] = value;
    } else {
      command.unknown_keys.push_back(key);
    }
  }
  std::ranges::sort(command.unknown_keys);
  FromJson(ToJson(known), command.fields);
}

}  // namespace

Command ReadCommand(std::string_view payload) {
  Command command;
  v1::MqttCommand& fields = command.fields;
  if (const std::string word = Lowercase(Trim(payload)); word == "on" || word == "off") {
    fields.set_state(word);
  } else {
    ReadJson(payload, command);
  }
  const std::string state = Lowercase(fields.state());
  if (!state.empty() && state != "on" && state != "off")
    Refuse("state must be ON or OFF, but is {}", Quote(fields.state()));
  fields.set_state(state);
  config::CheckRange("brightness", fields.brightness().value(), 0, 255);
  config::CheckRange("transition", fields.transition().value(), 0, 86'400);
  if (fields.has_color_temp() && (command.color.empty() || fields.color_mode() == "color_temp"))
    command.color = ReadTemperature(fields.color_temp().value());
  return command;
}

}  // namespace dotlight::api::mqtt
