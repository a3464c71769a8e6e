#include "server/scenes/scene_builder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

#include "base/text.h"
#include "config/chip_edits.h"
#include "effects/effect.h"
#include "effects/media/picture.h"
#include "effects/media/show.h"
#include "server/common/api_error.h"
#include "server/common/zones.h"
#include "server/library/catalog.h"
#include "server/scenes/async_visual.h"

namespace dotlight::scenes {
namespace {

constexpr double kMaxSpeed = 10;

std::string CacheKey(const v1::Layer& layer, const config::Arguments& arguments,
                     const config::Palettes& palettes, const library::Library& library) {
  std::string cache_key = fmt::format("{} {} {}", layer.has_media(), layer.zone(), arguments);
  for (const auto& [name, text] : arguments) {
    if (palettes.contains(text)) cache_key += fmt::format(" {}", palettes.at(text));
  }
  if (const auto file = library.media().find(layer.media()); file != library.media().end()) {
    cache_key += fmt::format(" {} {} {}", library.media_folder().string(),
                             file->second.first.time_since_epoch().count(), file->second.second);
  }
  if (const auto file = library.scripts().find(layer.effect()); file != library.scripts().end()) {
    cache_key += fmt::format(" {}", fmt::ptr(file->second.script.get()));
  }
  return cache_key;
}

const AsyncVisual* AsAsync(const render::SceneLayer& layer) {
  return dynamic_cast<const AsyncVisual*>(layer.visual.get());
}

std::vector<effects::Value> BindMedia(const library::Library& library, const std::string& name,
                                      const config::Arguments& arguments) {
  if (!library.media().contains(name)) {
    std::vector<std::string_view> names;
    for (const auto& entry : library.media()) names.push_back(entry.first);
    throw NotFound("picture or show", name, names,
                   fmt::format("put files in {}", Escape(library.media_folder().string(), 200)));
  }
  return config::Bind(library::MediaParameters(name), arguments);
}

/// Returns the first channel in a show of each pixel of a zone, or `SIZE_MAX` for a pixel that has
/// none. `values` are those of the show's parameters.
std::vector<std::size_t> ShowChannels(const config::Config& config, const config::Zone& zone,
                                      std::span<const effects::Value> values) {
  const std::size_t first = static_cast<std::size_t>(values[0].number) - 1;
  const bool by_led = values[1].number != 0;
  std::vector<std::size_t> channels =
      by_led ? config.LedNumbers(zone.rect) : std::vector<std::size_t>(zone.rect.size.area());
  const std::size_t width = zone.rect.size.width;
  for (std::size_t pixel = 0; pixel < channels.size(); ++pixel) {
    const std::size_t by_row =
        (zone.view.y + pixel / width) * zone.view.whole.width + zone.view.x + pixel % width;
    const std::size_t number = by_led ? channels[pixel] : by_row;
    channels[pixel] = number == SIZE_MAX ? number : first + 3 * number;
  }
  return channels;
}

}  // namespace

std::string BuiltLayer::Failure() const {
  return AsAsync(layer) == nullptr ? "" : Escape(AsAsync(layer)->failure(), 400);
}

BuiltScene SceneBuilder::Build(const v1::Scene& scene, const config::Palettes& palettes,
                               OnError on_error, TimePoint now,
                               std::span<const BuiltLayer> previous) const {
  const bool strict = on_error == OnError::kThrow;
  if (strict && scene.layers_size() > kMaxLayers) {
    throw ApiError(ErrorCode::kInvalidArgument, fmt::format("a scene has at most {} layers, not {}",
                                                            kMaxLayers, scene.layers_size()));
  }
  BuiltScene built;
  for (const v1::Layer& asked : scene.layers()) {
    if (built.size() == kMaxLayers) break;
    BuiltLayer& layer = built.emplace_back();
    layer.content = asked.has_media() ? asked.media() : asked.effect();
    const BuiltLayer* before =
        built.size() <= previous.size() ? &previous[built.size() - 1] : nullptr;
    const bool goes_on = before != nullptr && before->content == layer.content &&
                         before->problem.empty() &&
                         (on_error == OnError::kKeepStopped || before->Failure().empty());
    try {
      WithApiErrors([&] { BuildLayer(asked, palettes, goes_on ? before : nullptr, layer); });
    } catch (const ApiError& error) {
      const std::string place =
          scene.layers_size() > 1 ? fmt::format("layer {}: ", built.size()) : "";
      if (strict) throw ApiError(error.code(), place + error.what());
      layer.problem = place + error.what();
    }
    render::Timeline& timeline = layer.layer.timeline;
    timeline = goes_on ? before->layer.timeline.Continued(now, timeline.speed)
                       : render::Timeline{0, now, timeline.speed};
  }
  return built;
}

void SceneBuilder::BuildLayer(const v1::Layer& asked, const config::Palettes& palettes,
                              const BuiltLayer* previous, BuiltLayer& built) const {
  render::SceneLayer& layer = built.layer;
  const config::Zone zone = FindZone(config_, asked.zone());
  layer.rect = zone.rect;
  layer.view = zone.view;
  if (asked.has_opacity()) layer.opacity = config::Fraction("opacity", asked.opacity().value());
  if (!v1::BlendMode_IsValid(asked.blend()))
    Refuse("there is no blend mode {}", static_cast<int>(asked.blend()));
  layer.blend = static_cast<effects::BlendMode>(std::max(asked.blend() - 1, 0));
  if (asked.has_speed())
    layer.timeline.speed = config::InRange("speed", asked.speed().value(), 0, kMaxSpeed);

  const config::Arguments arguments = library::ToArguments(asked.parameters());
  if (asked.live()) {
    config::Bind({}, arguments);
    return;
  }
  if (!asked.has_media() && !asked.has_effect())
    Refuse("a layer needs an 'effect', a 'media' or 'live'");
  if (layer.rect.size.area() == 0) {
    // Every host of a wall is to refuse the same.
    if (asked.has_effect()) std::ignore = library_.MakeEffect(asked.effect(), arguments, palettes);
    if (asked.has_media()) BindMedia(library_, asked.media(), arguments);
    return;
  }
  built.cache_key = CacheKey(asked, arguments, palettes, library_);
  std::vector<effects::Value> values;
  if (asked.has_media()) values = BindMedia(library_, asked.media(), arguments);
  std::vector<std::size_t> channels;
  if (library::IsShow(asked.media())) channels = ShowChannels(config_, zone, values);
  built.cache_key += fmt::format(" {}", channels);
  if (previous != nullptr &&
      (previous->layer.rect.size != layer.rect.size || previous->layer.view != layer.view))
    previous = nullptr;
  if (previous != nullptr && previous->cache_key == built.cache_key) {
    layer.visual = previous->layer.visual;
    return;
  }
  // What takes time to draw its first picture shows the last of its forerunner until then.
  const auto* slow = previous != nullptr && previous->layer.rect == layer.rect
                         ? AsAsync(previous->layer)
                         : nullptr;
  const effects::Canvas first =
      slow != nullptr ? slow->newest() : effects::Canvas(layer.rect.size, layer.view);
  layer.visual = asked.has_media() ? MakeMedia(asked.media(), values, zone, channels, first)
                                   : MakeEffect(asked.effect(), arguments, palettes, first);
}

std::shared_ptr<effects::Visual> SceneBuilder::MakeEffect(const std::string& name,
                                                          const config::Arguments& arguments,
                                                          const config::Palettes& palettes,
                                                          const effects::Canvas& first) const {
  auto effect = library_.MakeEffect(name, arguments, palettes);
  if (effects::FindEffect(name) != nullptr) return effect;
  return std::make_shared<AsyncVisual>(std::move(effect), first);
}

// Only a name that the library lists becomes a path.
std::shared_ptr<effects::Visual> SceneBuilder::MakeMedia(const std::string& name,
                                                         std::span<const effects::Value> values,
                                                         const config::Zone& zone,
                                                         const std::vector<std::size_t>& channels,
                                                         const effects::Canvas& first) const {
  const std::filesystem::path path = library_.media_folder() / name;
  try {
    if (!library::IsShow(name))
      return std::make_shared<effects::Picture>(
          path, zone.rect.size, static_cast<effects::Fit>(values[0].number), zone.view);
    return std::make_shared<AsyncVisual>(
        std::make_unique<effects::Show>(path, channels, zone.rect.size != zone.view.whole), first);
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: {}", Quote(name), refusal.what());
  }
}

}  // namespace dotlight::scenes
