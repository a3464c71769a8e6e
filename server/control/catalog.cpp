#include "server/control/catalog.h"

#include <algorithm>

#include "server/scenes/tunings.h"

namespace dotlight::control {
namespace {

/// The list has only this many pictures and shows, and the one that plays. Others can still be
/// named.
constexpr int kMaxListedMedia = 256;

std::string Labelled(std::string_view label, const std::string& name) {
  return std::string(label) + name;
}

}  // namespace

Catalog::Catalog(Controller& controller)
    : effects_(controller.library().KnownEffects()),
      media_(controller.library().KnownMedia()),
      scenes_(controller.scenes().GetScenes({})) {}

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
    names.push_back(Labelled(kLayersLabel, scenes::LayerNames(scene)));
  if (std::ranges::count(names, PlayingName()) == 0) names.push_back(PlayingName());
  return names;
}

std::string Catalog::PlayingName() const {
  if (!scenes_.playlist().empty()) return Labelled(kPlaylistLabel, scenes_.playlist());
  if (!scenes_.preset().empty()) return Labelled(kPresetLabel, scenes_.preset());
  const v1::Scene& scene = scenes_.scene();
  if (scenes::IsLayered(scene)) return Labelled(kLayersLabel, scenes::LayerNames(scene));
  const v1::Layer& layer = scene.layers(0);
  return layer.has_media() ? Labelled(kMediaLabel, layer.media()) : layer.effect();
}

std::string Catalog::ColorOf(const v1::Scene& scene) const {
  const int top = TopLayer(scene);
  const v1::Parameter* parameter = top < 0 ? nullptr : FindColor(scene.layers(top));
  if (parameter == nullptr) return "white";
  const auto& given = scene.layers(top).parameters();
  const auto found = given.find(kColorParameter);
  if (found != given.end()) return found->second.string_value();
  // Black is the default of a colour that is optional, as that of `text` is.
  const std::string& initial = parameter->default_value().string_value();
  return initial == "#000000" ? "white" : initial;
}

v1::Scene Catalog::SceneFor(const std::string& name) const {
  const auto has_label = [&](std::string_view label) {
    return name.starts_with(label) && !IsEffect(name);
  };
  if (has_label(kLayersLabel)) {
    for (const v1::Scene& scene : scenes_.recent_scenes()) {
      if (name == Labelled(kLayersLabel, scenes::LayerNames(scene))) return scene;
    }
    throw ApiError(ErrorCode::kNotFound,
                   Quote(name) + " is not among the recent scenes; keep such a scene as a preset");
  }
  v1::Scene scene;
  v1::Layer& layer = *scene.add_layers();
  if (has_label(kMediaLabel)) {
    layer.set_media(name.substr(kMediaLabel.size()));
  } else {
    layer.set_effect(name);
  }
  for (const v1::Layer& tuning : scenes_.tunings()) {
    if (tuning.effect() == layer.effect() && tuning.media() == layer.media()) layer = tuning;
  }
  return scene;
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
    if (parameter.name() == kColorParameter && parameter.type() == v1::PARAMETER_TYPE_COLOR)
      return &parameter;
  }
  return nullptr;
}

int TopLayer(const v1::Scene& scene) {
  int top = scene.layers_size() - 1;
  while (top >= 0 && scene.layers(top).has_live()) --top;
  return top;
}

}  // namespace dotlight::control
