#include "server/light/remembered.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "server/library/descriptions.h"

namespace dotlight::light {
namespace {

constexpr int kMaxRecentScenes = 16;

void EraseIf(auto& list, const auto& predicate) {
  list.erase(std::remove_if(list.begin(), list.end(), predicate), list.end());
}

bool CanBePlayed(const v1::Layer& layer, const scenes::SceneContext& context) try {
  if (layer.has_media() && !context.library->media.contains(layer.media())) return false;
  config::BindArguments(layer.has_media() ? library::MediaParameters(layer.media())
                                          : context.library->ParametersOf(layer.effect()),
                        library::ToArguments(layer.parameters()), context.palettes);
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
    names.push_back(layer.has_live() ? "live" : ContentName(layer));
  return names.empty() ? "none" : fmt::to_string(fmt::join(names, " + "));
}

void Remember(const v1::Scene& scene, v1::SceneState& saved) {
  for (v1::Layer layer : scene.layers()) {
    EraseIf(*saved.mutable_tunings(), std::bind_front(SameContent, std::cref(layer)));
    if (layer.has_live() || (layer.parameters().empty() && !layer.has_speed())) continue;
    layer.clear_zone();
    layer.clear_opacity();
    layer.clear_blend();
    PushFront(*saved.mutable_tunings(), layer, kMaxListSize);
  }
  if (!IsLayered(scene)) return;
  EraseIf(*saved.mutable_recent_scenes(),
          [names = LayerNames(scene)](const v1::Scene& each) { return LayerNames(each) == names; });
  PushFront(*saved.mutable_recent_scenes(), scene, kMaxRecentScenes);
}

v1::GetScenesResponse Remembered(const State& state, const scenes::SceneContext& context) {
  v1::SceneState copy;
  *copy.mutable_tunings() = state.saved.tunings();
  *copy.mutable_recent_scenes() = state.saved.recent_scenes();
  // The idle effect and a deleted preset were never chosen, but they may be wanted again too.
  if (state.playing.preset.empty()) Remember(state.playing.scene, copy);
  EraseIf(*copy.mutable_tunings(), [&](const auto& layer) { return !CanBePlayed(layer, context); });
  v1::GetScenesResponse response;
  response.mutable_tunings()->Swap(copy.mutable_tunings());
  response.mutable_recent_scenes()->Swap(copy.mutable_recent_scenes());
  return response;
}

v1::Layer AsLastTime(const v1::Layer& content, const Named<v1::Layer>& remembered) {
  const auto found = std::ranges::find_if(remembered, std::bind_front(SameContent, content));
  return found == remembered.end() ? content : *found;
}

}  // namespace dotlight::light
