#include "server/api/mqtt/light.h"

#include <google/protobuf/util/time_util.h>

#include <cmath>

#include "config/chip_edits.h"
#include "dotlight/v1/mqtt.pb.h"
#include "server/api/json.h"
#include "server/library/catalog.h"

namespace dotlight::api::mqtt {
namespace {

using google::protobuf::Timestamp;

const std::string kPresetLabel = "Preset: ";
const std::string kPlaylistLabel = "Playlist: ";
const std::string kColorParameter = "color";

/// Commands are handled in order, so one may wait only briefly for its files. Otherwise it would
/// hold up a later command to switch off.
constexpr std::chrono::milliseconds kLoadingPatience{200};

/// Returns the colour parameter of the named effect, or null if it has none.
const v1::Parameter* FindColor(const v1::ListEffectsResponse& list, const std::string& name) {
  for (const v1::Effect& effect : list.effects()) {
    for (const v1::Parameter& parameter : effect.parameters()) {
      if (effect.name() == name && parameter.name() == kColorParameter &&
          parameter.type() == v1::PARAMETER_TYPE_COLOR)
        return &parameter;
    }
  }
  return nullptr;
}

/// Returns the top layer that is not a live layer, or null if there is none.
v1::Layer* TopLayer(v1::Scene& scene) {
  v1::Layer* top = nullptr;
  for (v1::Layer& layer : *scene.mutable_layers()) top = layer.has_live() ? top : &layer;
  return top;
}

bool AllInStandby(const v1::GetStatusResponse& status) {
  return std::ranges::all_of(
      status.chips(), [](const auto& chip) { return chip.state() == v1::CHIP_STATE_STANDBY; });
}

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

/// Returns the scene that the command's `effect`, `scene` or `color` asks for.
v1::Scene SceneOf(control::Controller& controller, const v1::MqttCommand& command) {
  const bool only_color = command.play_case() == v1::MqttCommand::PLAY_NOT_SET;
  v1::Scene scene = only_color ? controller.scenes().GetScenes({}).scene() : command.scene();
  if (command.has_effect()) {
    scene.add_layers()->set_effect(command.effect());
    *scene.mutable_layers(0)->mutable_parameters() = command.parameters();
  }
  if (!command.has_color()) return scene;

  v1::Layer* top = TopLayer(scene);
  if (top == nullptr || FindColor(controller.library().KnownEffects(), top->effect()) == nullptr) {
    if (!only_color) return scene;
    scene.Clear();
    top = scene.add_layers();
    top->set_effect("solid");
  }
  const auto part = [](double value) {
    return std::lround(config::CheckRange("color", value, 0, 255));
  };
  const v1::MqttColor& color = command.color();
  (*top->mutable_parameters())[kColorParameter].set_string_value(
      fmt::format("#{:02x}{:02x}{:02x}", part(color.r()), part(color.g()), part(color.b())));
  return scene;
}

// MQTT commands are not acknowledged, so the requests are transient and do not wait for the disk.
void ChangeScene(control::Controller& controller, v1::MqttCommand command) {
  const std::string effect = command.effect();
  if (effect.starts_with(kPresetLabel)) command.set_preset(effect.substr(kPresetLabel.size()));
  if (effect.starts_with(kPlaylistLabel))
    command.set_playlist(effect.substr(kPlaylistLabel.size()));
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
    controller.scenes().Play(request, kLoadingPatience);
  } else if (command.has_playlist()) {
    auto request = with_options(v1::PlayPlaylistRequest());
    request.set_name(command.playlist());
    controller.scenes().Play(request, kLoadingPatience);
  } else if (command.has_effect() || command.has_scene() || command.has_color()) {
    auto request = with_options(v1::SetSceneRequest());
    *request.mutable_scene() = SceneOf(controller, command);
    controller.scenes().Play(request, kLoadingPatience);
  } else if (command.has_at()) {
    Refuse("'at' needs an effect, a preset, a playlist, a scene or a color");
  }
}

v1::MqttCommand ReadCommand(std::string_view payload) {
  v1::MqttCommand command;
  const std::string word = Lowercase(Trim(payload));
  if (word == "on" || word == "off") {
    command.set_state(word);
  } else {
    FromJson(payload, command);
  }
  const std::string state = Lowercase(command.state());
  if (!state.empty() && state != "on" && state != "off")
    Refuse("state must be ON or OFF, but is {}", Quote(command.state()));
  command.set_state(state);
  config::CheckRange("brightness", command.brightness().value(), 0, 255);
  return command;
}

}  // namespace

void ApplyCommand(control::Controller& controller, std::string_view payload, bool retained) {
  v1::MqttCommand command;
  WithApiErrors([&] {
    command = ReadCommand(payload);
    if (retained && !(command.has_at() &&
                      controller.scenes().GetScenes({}).choice_time() < ReadTime(command.at())))
      command.Clear();
    ChangeScene(controller, command);
  });
  if (command.state().empty() && !command.has_brightness()) return;

  const v1::GetStatusResponse status = controller.GetStatus({});
  v1::SetBrightnessRequest dimming;
  dimming.set_transient(true);
  const double asked =
      command.has_brightness() ? command.brightness().value() / 255 : status.lit_brightness();
  dimming.set_brightness(command.state() == "off" ? 0 : asked);
  controller.scenes().SetBrightness(dimming);
  if (command.state() == "on" && AllInStandby(status)) controller.chips().SetStandby({});
}

Catalog::Catalog(control::Controller& controller) {
  const v1::ListEffectsResponse list = controller.library().KnownEffects();
  v1::GetScenesResponse scenes = controller.scenes().GetScenes({});
  for (const v1::Effect& effect : list.effects()) effects.push_back(effect.name());
  for (const v1::Preset& preset : scenes.presets()) effects.push_back(kPresetLabel + preset.name());
  for (const v1::Playlist& playlist : scenes.playlists())
    effects.push_back(kPlaylistLabel + playlist.name());

  const v1::Layer* top = TopLayer(*scenes.mutable_scene());
  const v1::Parameter* parameter = top == nullptr ? nullptr : FindColor(list, top->effect());
  // A scene that has problems may hold invalid parameters, so its colour is not parsed.
  if (parameter == nullptr || !controller.GetStatus({}).scene_problems().empty()) return;
  const config::Arguments given = library::ToArguments(top->parameters());
  color = config::ParseColor(given.contains(kColorParameter)
                                 ? given.at(kColorParameter)
                                 : parameter->default_value().string_value());
}

std::string StateOf(const v1::GetStatusResponse& status, const Catalog& catalog) {
  std::string effect = status.preset().empty() ? status.effect() : kPresetLabel + status.preset();
  if (!status.playlist().empty()) effect = kPlaylistLabel + status.playlist();
  const std::uint32_t color = catalog.color;
  return fmt::format(
      R"({{"state":"{}","brightness":{},"color_mode":"rgb","color":{{"r":{},"g":{},"b":{}}},"effect":{}}})",
      status.brightness() == 0 || AllInStandby(status) ? "OFF" : "ON",
      std::max(std::lround(255 * status.lit_brightness()), 1L), color >> 16, color >> 8 & 255,
      color & 255, std::ranges::count(catalog.effects, effect) > 0 ? JsonString(effect) : "null");
}

std::string JsonString(const std::string& text) {
  google::protobuf::Value value;
  value.set_string_value(text);
  return ToJson(value);
}

}  // namespace dotlight::api::mqtt
