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

/// Commands are handled in order, so one may wait only briefly for its files. Otherwise it would
/// hold up a later command to switch off.
constexpr std::chrono::milliseconds kLoadingPatience{200};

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

/// Returns the scene that a command's `effect`, `scene` or colour asks for.
v1::Scene SceneOf(const control::Catalog& catalog, const v1::MqttCommand& command,
                  const std::string& color) {
  const bool only_color = command.play_case() == v1::MqttCommand::PLAY_NOT_SET;
  v1::Scene scene = only_color ? catalog.scenes().scene() : command.scene();
  if (command.has_effect()) scene = catalog.SceneFor(command.effect());
  int top = control::TopLayer(scene);
  if (!command.parameters().empty() && top >= 0) {
    *scene.mutable_layers(top)->mutable_parameters() = command.parameters();
    scene.mutable_layers(top)->clear_speed();
  }
  // A state that is sent back names the colour that the effect already has, but less exactly.
  if (color.empty() || (!only_color && SameInState(color, catalog.ColorOf(scene)))) return scene;

  if (top < 0 || catalog.FindColor(scene.layers(top)) == nullptr) {
    if (!only_color) return scene;
    scene.Clear();
    scene.add_layers()->set_effect("solid");
    top = 0;
  }
  (*scene.mutable_layers(top)->mutable_parameters())[control::kColorParameter].set_string_value(
      color);
  return scene;
}

// MQTT commands are not acknowledged, so the requests are transient and do not wait for the disk.
// The result is a warning, or an empty text.
std::string ChangeScene(control::Controller& controller, v1::MqttCommand command,
                        const std::string& color) {
  const std::string effect = command.effect();
  if (effect.starts_with(control::kPresetLabel))
    command.set_preset(effect.substr(control::kPresetLabel.size()));
  if (effect.starts_with(control::kPlaylistLabel))
    command.set_playlist(effect.substr(control::kPlaylistLabel.size()));
  if (!command.has_effect() && !command.parameters().empty())
    Refuse("'parameters' needs an 'effect'");
  const auto with_options = [&](auto request) {
    if (command.has_at()) *request.mutable_start_time() = ReadTime(command.at());
    if constexpr (requires { request.fade_s(); }) {
      if (command.has_transition()) *request.mutable_fade_s() = command.transition();
    }
    request.set_transient(true);
    return request;
  };

  if (command.has_preset()) {
    auto request = with_options(v1::PlayPresetRequest());
    request.set_name(command.preset());
    return controller.scenes().Play(request, kLoadingPatience);
  }
  if (command.has_playlist()) {
    auto request = with_options(v1::PlayPlaylistRequest());
    request.set_name(command.playlist());
    return controller.scenes().Play(request, kLoadingPatience);
  }
  if (command.has_effect() || command.has_scene() || !color.empty()) {
    auto request = with_options(v1::SetSceneRequest());
    *request.mutable_scene() = SceneOf(control::Catalog(controller), command, color);
    return controller.scenes().Play(request, kLoadingPatience);
  }
  if (command.has_at()) Refuse("'at' needs an effect, a preset, a playlist, a scene or a color");
  return {};
}

void ChangeLight(control::Controller& controller, const v1::MqttCommand& command) {
  if (command.state().empty() && !command.has_brightness()) return;
  v1::SetLightRequest light;
  light.set_transient(true);
  if (!command.state().empty()) light.mutable_on()->set_value(command.state() == "on");
  if (command.has_brightness())
    light.mutable_brightness()->set_value(command.brightness().value() / 255);
  if (command.has_transition()) *light.mutable_fade_s() = command.transition();
  controller.light().SetLight(light);
}

}  // namespace

std::string ApplyCommand(control::Controller& controller, std::string_view payload, bool retained) {
  Command command;
  std::string warning;
  WithApiErrors([&] {
    command = ReadCommand(payload);
    if (retained && !(command.fields.has_at() && controller.scenes().GetScenes({}).choice_time() <
                                                     ReadTime(command.fields.at())))
      command = {};
    warning = ChangeScene(controller, command.fields, command.color);
  });
  ChangeLight(controller, command.fields);
  if (command.unknown_keys.empty()) return warning;
  return fmt::format("{} is not understood, and was left out of the command",
                     Quote(fmt::to_string(fmt::join(command.unknown_keys, ", "))));
}

std::string StateOf(const v1::GetStatusResponse& status, const control::Catalog& catalog) {
  return fmt::format(
      R"({{"state":"{}","brightness":{},{},"effect":{}}})", status.on() ? "ON" : "OFF",
      std::max(std::lround(255 * status.lit_brightness()), 1L),
      ColorKeys(catalog.ColorOf(catalog.scenes().scene())), JsonString(catalog.PlayingName()));
}

}  // namespace dotlight::api::mqtt
