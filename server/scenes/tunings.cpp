#include "server/scenes/tunings.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "server/library/catalog.h"
#include "server/scenes/checks.h"

namespace dotlight::scenes {
namespace {

constexpr int kMaxRecentScenes = 16;

void EraseIf(auto& list, const auto& predicate) {
  list.erase(std::remove_if(list.begin(), list.end(), predicate), list.end());
}

/// Puts `item` at the front of a list, and drops what then lies past `limit`.
template <typename T>
void PushFront(Named<T>& list, const T& item, int limit) {
  *list.Add() = item;
  std::rotate(list.pointer_begin(), list.pointer_end() - 1, list.pointer_end());
  while (list.size() > limit) list.RemoveLast();
}

bool CanBePlayed(const v1::Layer& tuning, const SceneContext& context) try {
  if (tuning.has_media() && !context.library->media.contains(tuning.media())) return false;
  config::BindArguments(tuning.has_media() ? library::MediaParameters(tuning.media())
                                           : context.library->ParametersOf(tuning.effect()),
                        library::ToArguments(tuning.parameters()), context.palettes);
  return true;
} catch (const std::invalid_argument&) {
  return false;
}

}  // namespace

bool IsLayered(const v1::Scene& scene) {
  if (scene.layers_size() != 1) return true;
  const v1::Layer& layer = scene.layers(0);
  return layer.has_live() || !layer.zone().empty() || layer.blend() > v1::BLEND_MODE_NORMAL ||
         (layer.has_opacity() && layer.opacity().value() != 1);
}

std::string LayerNames(const v1::Scene& scene) {
  std::vector<std::string> names;
  for (const v1::Layer& layer : scene.layers())
    names.push_back(layer.has_live() ? "live" : layer.effect() + layer.media());
  return names.empty() ? "none" : fmt::to_string(fmt::join(names, " + "));
}

void Remember(const v1::Scene& scene, v1::SceneState& state) {
  for (const v1::Layer& layer : scene.layers()) {
    EraseIf(*state.mutable_tunings(), [&](const v1::Layer& each) {
      return each.effect() == layer.effect() && each.media() == layer.media();
    });
    if (layer.has_live() || (layer.parameters().empty() && !layer.has_speed())) continue;
    v1::Layer tuning = layer;
    tuning.clear_zone();
    tuning.clear_opacity();
    tuning.clear_blend();
    PushFront(*state.mutable_tunings(), tuning, kMaxListSize);
  }
  if (!IsLayered(scene)) return;
  EraseIf(*state.mutable_recent_scenes(),
          [names = LayerNames(scene)](const v1::Scene& each) { return LayerNames(each) == names; });
  PushFront(*state.mutable_recent_scenes(), scene, kMaxRecentScenes);
}

void DropOutdatedTunings(const SceneContext& context, v1::SceneState& state) {
  EraseIf(*state.mutable_tunings(),
          [&](const v1::Layer& tuning) { return !CanBePlayed(tuning, context); });
}

}  // namespace dotlight::scenes
