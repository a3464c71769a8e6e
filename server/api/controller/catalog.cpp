#include "server/api/controller/catalog.h"

#include <algorithm>

#include "server/library/descriptions.h"
#include "server/light/remembered.h"

namespace dotlight::api {
namespace {

/// The list has only this many pictures and shows, and the one that plays. Others can still be
/// named.
constexpr int kMaxListedMedia = 256;

std::string Labelled(std::string_view label, const std::string& name) {
  return std::string(label) + name;
}

}  // namespace

Catalog::Catalog(Controller& controller)
    : effects_(library::DescribeEffects(*controller.library())),
      media_(library::DescribeMedia(*controller.library())),
      scenes_(controller.GetScenes({})) {}

std::vector<std::string> Catalog::Names() const {
  std::vector<std::string> names;
  for (const v1::Effect& effect : effects_.effects()) names.push_back(effect.name());
  for (const v1::Preset& each : scenes_.presets())
    names.push_back(Labelled(kPresetLabel, each.name()));
  for (const v1::Playlist& each : scenes_.playlists())
    names.push_back(Labelled(kPlaylistLabel, each.name()));
  for (int index = 0; index < std::min(media_.media_size(), kMaxListedMedia); ++index)
    names.push_back(Labelled(kMediaLabel, media_.media(index).name()));
  for (const v1::Scene& scene : scenes_.recent_scenes())
    names.push_back(Labelled(kLayersLabel, light::LayerNames(scene)));
  if (std::ranges::count(names, PlayingName()) == 0) names.push_back(PlayingName());
  return names;
}

std::string Catalog::PlayingName() const {
  if (!scenes_.playlist().empty()) return Labelled(kPlaylistLabel, scenes_.playlist());
  if (!scenes_.preset().empty()) return Labelled(kPresetLabel, scenes_.preset());
  const v1::Scene& scene = scenes_.scene();
  if (light::IsLayered(scene)) return Labelled(kLayersLabel, light::LayerNames(scene));
  const v1::Layer& layer = scene.layers(0);
  return layer.has_media() ? Labelled(kMediaLabel, layer.media()) : layer.effect();
}

std::string Catalog::ColorOf(const v1::Layer& layer) const {
  const v1::Parameter* parameter = FindColor(layer);
  if (parameter == nullptr) return "white";
  const auto& given = layer.parameters();
  const auto found = given.find(light::kColorParameter);
  if (found != given.end()) return found->second.string_value();
  // Black is the default of a colour that is optional, as that of `text` is.
  const std::string& initial = parameter->default_value().string_value();
  return initial == "#000000" ? "white" : initial;
}

void Catalog::Choose(const std::string& name, v1::SetLightRequest& request) const {
  const auto has_label = [&](std::string_view label) {
    return name.starts_with(label) && !IsEffect(name);
  };
  if (has_label(kPresetLabel)) {
    request.set_preset(name.substr(kPresetLabel.size()));
  } else if (has_label(kPlaylistLabel)) {
    request.set_playlist(name.substr(kPlaylistLabel.size()));
  } else if (has_label(kMediaLabel)) {
    request.set_media(name.substr(kMediaLabel.size()));
  } else if (has_label(kLayersLabel)) {
    const auto& recent = scenes_.recent_scenes();
    const auto found =
        std::ranges::find(recent, name.substr(kLayersLabel.size()), light::LayerNames);
    if (found == recent.end()) {
      Refuse(ErrorCode::kNotFound,
             "{} is not among the recent scenes; keep such a scene as a preset", Quote(name));
    }
    *request.mutable_scene() = *found;
  } else {
    request.set_effect(name);
  }
}

v1::Layer Catalog::TopLayerFor(const v1::SetLightRequest& request) const {
  if (request.has_effect() || request.has_media())
    return light::AsLastTime(light::ContentOf(request), scenes_.tunings());
  const v1::Scene& scene = request.has_scene() ? request.scene() : scenes_.scene();
  const int top = light::TopLayer(scene);
  return top < 0 ? v1::Layer() : scene.layers(top);
}

const v1::Effect* Catalog::FindEffect(const std::string& name) const {
  for (const v1::Effect& effect : effects_.effects()) {
    if (effect.name() == name) return &effect;
  }
  return nullptr;
}

const v1::Parameter* Catalog::FindColor(const v1::Layer& layer) const {
  const v1::Effect* effect = FindEffect(layer.effect());
  if (effect == nullptr) return nullptr;
  for (const v1::Parameter& parameter : effect->parameters()) {
    if (parameter.name() == light::kColorParameter && parameter.type() == v1::PARAMETER_TYPE_COLOR)
      return &parameter;
  }
  return nullptr;
}

}  // namespace dotlight::api
