#include "server/scenes/scene_builder.h"

#include <algorithm>
#include <optional>

#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/common/zones.h"

namespace dotlight::scenes {
namespace {

constexpr double kMaxSpeed = 10;

/// Returns the number by which messages call the layer at `index`, or 0 if it is the only layer.
std::size_t LayerNumber(const v1::Scene& scene, int index) {
  return scene.layers_size() > 1 ? static_cast<std::size_t>(index) + 1 : 0;
}

/// Gives a layer the visual of `previous` if that would draw the same, or if the layer's own has
/// not loaded yet. Otherwise it makes a new one. `previous` may be null.
///
/// A new script loses the state that the old one had built up. Yet a scene is built again after
/// every change to a file, a palette or the configuration, and for every step of a slider.
void SetVisual(BuiltLayer& built, const BuiltLayer* previous, const Recipe& recipe,
               ChangeSignal& failed) {
  render::SceneLayer& layer = built.layer;
  // A visual is made for one size and one part of the wall, so it cannot be reused for another.
  if (previous != nullptr &&
      (previous->layer.rect.size != layer.rect.size || previous->layer.view != layer.view))
    previous = nullptr;
  if (previous != nullptr && (built.waiting || previous->cache_key == built.cache_key)) {
    layer.visual = previous->layer.visual;
    built.cache_key = previous->cache_key;
  } else if (recipe.make && !recipe.slow) {
    layer.visual = recipe.make({});
  } else if (recipe.make) {
    // A script or a show needs time to draw its first picture. Until then it shows the last picture
    // of the visual that it replaces, so that the layer does not blink.
    const AsyncVisual* replaced =
        previous != nullptr && previous->layer.rect == layer.rect
            ? dynamic_cast<const AsyncVisual*>(previous->layer.visual.get())
            : nullptr;
    layer.visual = std::make_shared<AsyncVisual>(
        recipe.make,
        replaced != nullptr ? replaced->newest() : effects::Canvas(layer.rect.size, layer.view),
        failed);
  }
}

}  // namespace

void SceneBuilder::CheckLayerCount(const v1::Scene& scene) {
  if (scene.layers_size() > kMaxLayers)
    Refuse("a scene has at most {} layers, not {}", kMaxLayers, scene.layers_size());
}

Loads SceneBuilder::Request(const v1::Scene& scene, OnError on_error) const {
  if (on_error == OnError::kThrow) CheckLayerCount(scene);
  Loads loads;
  std::size_t bytes = 0;
  std::optional<ApiError> shortage;
  for (int index = 0; index < std::min(scene.layers_size(), kMaxLayers); ++index) {
    BuiltLayer layer;
    Plan(scene.layers(index), LayerNumber(scene, index), layer);
    if (layer.load && std::ranges::count(loads, layer.load) == 0) {
      loads.push_back(layer.load);
      bytes += layer.load->bytes() + layer.MissingBytes();
    }
    if (layer.problem.empty() || on_error != OnError::kThrow) continue;
    if (layer.MissingBytes() == 0) throw ApiError(layer.problem_code, layer.problem);
    shortage.emplace(layer.problem_code, layer.problem);
  }
  if (shortage && bytes > context_.loader->workers().budget.limit()) throw ApiError(*shortage);
  return loads;
}

std::string SceneBuilder::WarningOf(const v1::Scene& scene) const {
  for (const v1::Layer& requested : scene.layers()) {
    BuiltLayer layer;
    Plan(requested, 0, layer);
    if (!layer.warning.empty()) return layer.warning;
  }
  return {};
}

BuiltScene SceneBuilder::Build(const v1::Scene& scene, OnError on_error, TimePoint now,
                               std::span<const BuiltLayer> previous) const {
  BuiltScene built;
  for (int index = 0; index < std::min(scene.layers_size(), kMaxLayers); ++index) {
    const BuiltLayer* before = built.size() < previous.size() ? &previous[built.size()] : nullptr;
    BuiltLayer& layer = built.emplace_back();
    const Recipe recipe = Plan(scene.layers(index), LayerNumber(scene, index), layer);
    const bool continues =
        before != nullptr && before->content == layer.content && before->problem.empty() &&
        (before->Failure().empty() ||
         (on_error == OnError::kKeepStopped && !before->MayRetry(*context_.loader)));
    if (recipe.make || layer.waiting)
      SetVisual(layer, continues ? before : nullptr, recipe, context_.loader->changes());
    render::Timeline& timeline = layer.layer.timeline;
    // A layer that has been dark while it loaded starts from its beginning.
    // So does one that plays once, if it is chosen again by itself or has looped until now.
    const bool replays = continues && layer.once && on_error != OnError::kKeepStopped &&
                         (!before->once || scene.layers_size() == 1);
    // A show whose process was killed goes on where it would be by now.
    const bool restarts = on_error == OnError::kKeepStopped && before != nullptr &&
                          before->RestartTime() != TimePoint::max();
    timeline = (continues || restarts) && !replays && (before->layer.visual || !before->waiting)
                   ? before->layer.timeline.Continued(now, timeline.speed)
                   : render::Timeline{0, now, timeline.speed};
  }
  return built;
}

Recipe SceneBuilder::Plan(const v1::Layer& requested, std::size_t number, BuiltLayer& built) const {
  built.content = requested.has_media() ? requested.media() : requested.effect();
  Recipe recipe;
  try {
    recipe = PlanLayer(requested, built);
  } catch (const std::exception& failure) {
    const ApiError error = AsApiError(failure);
    built.problem = (number > 0 ? fmt::format("layer {}: ", number) : "") + error.what();
    built.problem_code = error.code();
  }
  // A layer without a visual must not match the key of a later one.
  if (!recipe.make) built.cache_key.clear();
  return recipe;
}

Recipe SceneBuilder::PlanLayer(const v1::Layer& requested, BuiltLayer& built) const {
  render::SceneLayer& layer = built.layer;
  const config::Zone zone = FindZone(*context_.config, requested.zone());
  layer.rect = zone.rect;
  layer.view = zone.view;
  if (requested.has_opacity())
    layer.opacity = config::CheckFraction("opacity", requested.opacity().value());
  if (!v1::BlendMode_IsValid(requested.blend()))
    Refuse("there is no blend mode {}", static_cast<int>(requested.blend()));
  // The API numbers the blend modes from 1. Its 0 means "unspecified", and selects the first mode.
  layer.blend = static_cast<effects::BlendMode>(std::max(requested.blend() - 1, 0));
  if (requested.has_speed())
    layer.timeline.speed = config::CheckRange("speed", requested.speed().value(), 0, kMaxSpeed);

  const Recipe recipe = PlanContent(requested, zone, context_, purpose_, built);
  // If the zone is on other hosts of the wall, nothing is drawn here. The layer has still been
  // checked, because all hosts must refuse the same requests.
  return layer.rect.size.area() == 0 ? Recipe() : recipe;
}

}  // namespace dotlight::scenes
