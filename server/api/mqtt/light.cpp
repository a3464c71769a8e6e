#include "server/api/mqtt/light.h"

#include <fmt/ranges.h>
#include <google/protobuf/util/time_util.h>

#include <cmath>

#include "config/chip_edits.h"
#include "server/api/json.h"
#include "server/api/mqtt/command.h"

namespace dotlight::api::mqtt {
namespace {

using google::protobuf::Timestamp;

Timestamp ReadTime(const google::protobuf::Value& at) {
  using google::protobuf::util::TimeUtil;
  Timestamp time;
  if (at.has_number_value()) {
    const double seconds = config::CheckRange("'at', in seconds,", at.number_value(), 0, 1e10);
    return TimeUtil::MicrosecondsToTimestamp(std::llround(1e6 * seconds));
  }
  if (!TimeUtil::FromString(at.string_value(), &time))
    Refuse("'at' must be seconds since 1970, or a time such as \"2027-01-01T00:00:00Z\"");
  return time;
}

/// Returns the keys that a state has for a colour.
std::string ColorKeys(const std::string& text) try {
  const auto kelvin = config::ParseKelvin(text);
  const std::uint32_t color = config::ParseColor(text);
  return fmt::format(
      R"("color_mode":{},"color":{{"r":{},"g":{},"b":{}}})",
      kelvin ? fmt::format(R"("color_temp","color_temp":{})", std::lround(1e6 / *kelvin))
             : R"("rgb")",
      color >> 16, color >> 8 & 255, color & 255);
} catch (const std::invalid_argument&) {
  // A saved scene may have a wrong colour, which the status reports.
  return ColorKeys("white");
}

/// Returns whether two colours are the same, as far as a state can tell.
bool SameInState(const std::string& one, const std::string& other) {
  const auto kelvin = config::ParseKelvin(one);
  const auto other_kelvin = config::ParseKelvin(other);
  if (kelvin && other_kelvin) return std::round(1e6 / *kelvin) == std::round(1e6 / *other_kelvin);
  return ColorKeys(one) == ColorKeys(other);
}

v1::SetLightRequest LevelOf(const v1::MqttCommand& command) {
  v1::SetLightRequest level;
  if (!command.state().empty()) level.mutable_on()->set_value(command.state() == "on");
  if (command.has_brightness())
    level.mutable_brightness()->set_value(command.brightness().value() / 255);
  if (command.has_transition()) *level.mutable_fade_s() = command.transition();
  return level;
}

void AddChoice(Controller& controller, const Command& command, v1::SetLightRequest& request) {
  const v1::MqttCommand& fields = command.fields;
  if (fields.has_preset()) request.set_preset(fields.preset());
  if (fields.has_playlist()) request.set_playlist(fields.playlist());
  if (fields.has_scene()) *request.mutable_scene() = fields.scene();
  if (fields.has_at()) *request.mutable_start_time() = ReadTime(fields.at());
  *request.mutable_parameters() = fields.parameters();
  request.set_defaults(!fields.parameters().empty());
  request.set_color(command.color);
  if (!fields.has_effect() && !fields.has_scene()) return;
  const Catalog catalog(controller);
  if (fields.has_effect()) catalog.Choose(fields.effect(), request);
  // A state that is sent back names the colour that the effect already has, but less exactly.
  v1::Layer top = catalog.TopLayerFor(request);
  if (request.defaults()) *top.mutable_parameters() = request.parameters();
  if (!command.color.empty() && SameInState(command.color, catalog.ColorOf(top)))
    request.clear_color();
}

}  // namespace

std::string ApplyCommand(Controller& controller, std::string_view payload, bool retained) {
  const Command command = ReadCommand(payload);
  const v1::MqttCommand& fields = command.fields;
  const Timestamp at = fields.has_at() ? ReadTime(fields.at()) : Timestamp();
  if (retained && !(controller.GetScenes({}).choice_time() < at)) return {};
  if (!fields.has_effect() && !fields.parameters().empty())
    Refuse("'parameters' needs an 'effect'");
  if (fields.has_at() && fields.play_case() == v1::MqttCommand::PLAY_NOT_SET &&
      command.color.empty())
    Refuse("'at' needs an effect, a preset, a playlist, a scene or a color");
  std::string warning =
      controller.Command(LevelOf(fields), !fields.state().empty(),
                         std::bind_front(AddChoice, std::ref(controller), command));
  if (command.unknown_keys.empty()) return warning;
  return fmt::format("{} is not understood, and was left out of the command",
                     Quote(fmt::to_string(fmt::join(command.unknown_keys, ", "))));
}

std::string StateOf(const v1::GetStatusResponse& status, const Catalog& catalog) {
  return fmt::format(
      R"({{"state":"{}","brightness":{},{},"effect":{}}})", status.on() ? "ON" : "OFF",
      std::max(std::lround(255 * status.lit_brightness()), 1L),
      ColorKeys(catalog.ColorOf(catalog.TopLayerFor({}))), JsonString(catalog.PlayingName()));
}

}  // namespace dotlight::api::mqtt
